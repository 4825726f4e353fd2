"""A run that an update cuts in two is still one lot. The new plan knows only its second part."""

from collections.abc import Iterator

from lotline import formats
from solver import Evaluation
from solver.breach import exceeds
from solver.reporting.log import Log


def broken_lots(evaluation: Evaluation, log: Log) -> Iterator[str]:
    problem = evaluation.problem
    for line, runs in zip(problem.lines, evaluation.plan.runs, strict=True):
        past = [each for each in log.made if each.line == line.name]
        goes_on = runs and runs[0].product == line.starting_product and not runs[0].lots[0].setup_time
        if not (past and goes_on and past[-1].product == problem.products[runs[0].product].name):
            continue
        rate, whole = line.rates[runs[0].product], runs[0].quantity
        whole += sum(each.quantity for each in past if each.id == past[-1].id)
        off = min(rest := whole % rate.lot_multiple, rate.lot_multiple - rest) if rate.lot_multiple else 0.0
        for broken, limit, text in (
            (exceeds(whole, rate.max_lot), rate.max_lot, "above its max lot of"),
            (line.under_way and exceeds(rate.min_lot, whole), rate.min_lot, "below its min lot of"),
            (exceeds(whole + off, whole), rate.lot_multiple, "no multiple of"),
        ):
            if broken and limit:
                yield (
                    f"With what it has made, the run of {past[-1].product} on {line.name} comes to "
                    f"{formats.quantity(whole)}, which is {text} {formats.quantity(limit)}. Change its quantity."
                )
                break
