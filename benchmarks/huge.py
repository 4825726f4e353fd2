"""The best method on a generated plant of 2,000 products, 52 weeks and 80 lines."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.markdown import amount, machine, megabytes, percent, table
from benchmarks.measure import Task, measure_all
from io_excel import read_book
from solver import Changeovers, Line, Options, Problem, Product, Rate
from solver.best.native.warmup import compile_kernels
from solver.problem import Component, Need, Resource

_FAMILY = 5
_HOURS = 168.0
_LOAD = 0.8
_COST_PER_HOUR = 150.0


def generated_plant(
    products: int = 2000, periods: int = 52, lines: int = 80, seed: int = 0, stages: bool = False
) -> Problem:
    """Weekly demand with gaps, backlog, and families of five that are quick to change within.

    Each family has a home line, which its demand loads to 80 %. Every second family can also run on the next line.
    """
    random = np.random.default_rng(seed)
    shape = products, periods
    level = random.lognormal(np.log(480), 0.9, (products, 1))
    demand = np.round(level * np.maximum(random.normal(1, 0.35, shape), 0.3) * (random.random(shape) > 0.15))
    mean = np.maximum(demand.mean(axis=1), 1)
    items = tuple(
        Product(
            name=f"SKU {index + 1}",
            demand=tuple(demand[index].tolist()),
            holding_cost=round(random.uniform(0.1, 0.4), 2),
            opening_stock=round(mean[index] * random.uniform(0.5, 3)),
            backlog_cost=4.0,
        )
        for index in range(products)
    )
    family = np.arange(products) // _FAMILY
    between = random.choice([2.0, 3.0, 4.0, 6.0], (family[-1] + 1,) * 2)
    home, built = family % lines, []
    for index in range(lines):
        makes = np.flatnonzero((home == index) | ((family % 2 == 1) & ((home + 1) % lines == index)))
        pace = _LOAD * _HOURS / mean[home == index].sum() * random.uniform(0.88, 1.12, len(makes))
        rates = {p: Rate(time, round(mean[p] / 2)) for p, time in zip(makes.tolist(), pace.tolist(), strict=True)}
        within = 0.5 * (makes[:, None] < makes) + 1.5 * (makes[:, None] > makes)
        hours = np.where(family[makes, None] == family[makes], within, between[np.ix_(family[makes], family[makes])])
        changeovers = Changeovers(tuple(rates), hours, hours * _COST_PER_HOUR)
        built.append(Line(f"Line {index + 1}", (_HOURS,) * periods, rates, changeovers, index * _FAMILY))
    problem = Problem(items, tuple(built), tuple(range(1, periods + 1)))
    return _with_mixers(problem) if stages else problem


def _with_mixers(problem: Problem) -> Problem:
    """Each family is filled from a bulk of its own, which rests in a tank. Each line gets a mixer."""
    count, lines = len(problem.products), len(problem.lines)
    use = np.add.reduceat(problem.demand.mean(axis=1), np.arange(0, count, _FAMILY)).tolist()
    filled = (
        replace(each, components=(Component(count + p // _FAMILY, 1),)) for p, each in enumerate(problem.products)
    )
    nothing = (0.0,) * len(problem.periods)
    bulks = (Product(f"Bulk {n + 1}", nothing, 0.05, max_stock=2 * each, wait=2) for n, each in enumerate(use))
    mixers = []
    for index in range(lines):
        own = range(index, len(use), lines)
        rates = {count + n: Rate(0.6 * _HOURS / sum(use[m] for m in own), round(use[n] / 2)) for n in own}
        hours = 2 - 2 * np.eye(len(own))
        changeovers = Changeovers(tuple(rates), hours, hours * _COST_PER_HOUR)
        mixers.append(Line(f"Mixer {index + 1}", problem.lines[0].capacity, rates, changeovers))
    return replace(problem, products=(*filled, *bulks), lines=(*problem.lines, *mixers))


def side_by_side(problem: Problem, copies: int) -> Problem:
    """So many of the plant, with so many times each crew and tool for them all."""
    products: list[Product] = []
    lines: list[Line] = []
    needs: list[list[Need]] = [[] for _ in problem.resources]
    for copy in range(copies):
        first, first_line = len(products), len(lines)
        for product in problem.products:
            parts = tuple(Component(first + part, quantity) for part, quantity in product.components)
            products.append(replace(product, name=f"{product.name} #{copy}", components=parts))
        for line in problem.lines:
            matrices = replace(line.changeovers, products=tuple(first + p for p in line.changeovers.products))
            rates = {first + p: rate for p, rate in line.rates.items()}
            start = None if line.starting_product is None else first + line.starting_product
            lines.append(
                replace(line, name=f"{line.name} #{copy}", rates=rates, changeovers=matrices, starting_product=start)
            )
        for own, resource in zip(needs, problem.resources, strict=True):
            for need in resource.needs:
                named = frozenset(first + p for p in need.products or range(len(problem.products)))
                own.append(replace(need, line=None if need.line is None else first_line + need.line, products=named))
    pools = (
        Resource(each.name, copies * each.count, tuple(own)) for each, own in zip(problem.resources, needs, strict=True)
    )
    return replace(problem, products=tuple(products), lines=tuple(lines), resources=tuple(pools), orders=())


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.huge", description=__doc__)
    for name, default in ("products", 2000), ("periods", 52), ("lines", 80), ("seed", 0), ("threads", None):
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--seconds", type=float, default=60.0)
    parser.add_argument("--copies-of", type=Path, metavar="BOOK", help="ten of this plant, sharing their crews")
    given = parser.parse_args(arguments)
    if given.products < _FAMILY * given.lines or min(given.lines, given.periods) < 1:
        parser.error(f"the plant needs a period, a line, and {_FAMILY} products for each line")
    if given.copies_of:
        problem = side_by_side(read_book(given.copies_of).problem, 10)
    else:
        problem = generated_plant(given.products, given.periods, given.lines, given.seed)
    compile_kernels()
    (run,) = measure_all([Task(problem, Options(time_limit=given.seconds, seed=given.seed, threads=given.threads))])
    if run.result is None or run.end is None:
        print("No plan.")
        return 1
    marks = {f"{mark} s": run.at(mark) for mark in (5, 10) if mark < given.seconds} | {"the end": run.end}
    figures = {
        "Plant": f"{len(problem.products):,} × {len(problem.periods)} × {len(problem.lines)}",
        "Pairs that a line can meet": amount(sum(len(line.rates) ** 2 for line in problem.lines)),
        "First plan, s": f"{run.moments[0].seconds:.1f}",
        **{f"Cost at {mark}": amount(moment and moment.cost) for mark, moment in marks.items()},
        "Gap": percent(run.end.gap),
        "Took, s": f"{run.result.seconds:.1f}",
        "All, MB": megabytes(run.total_bytes),
        "Largest, MB": megabytes(run.largest_bytes),
    }
    print(machine(), table(figures, [figures.values()]), *run.result.warnings, sep="\n\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())
