"""All that a run is tied to: its waits, what feeds it, what it feeds, and its orders."""

from typing import NamedTuple

from io_excel.findings import listed
from lotline import formats
from lotline.orders.words import due_title, order_name, orders_of_run, source_title, state
from lotline.plant.feeds import awaited, feeds_of, waited, waits_by_run
from lotline.runs import run_spans
from solver import Evaluation
from solver.plan import RunKey
from solver.reporting.orders import order_status


class Link(NamedTuple):
    relation: str
    what: str
    amount: str
    detail: str
    run: RunKey | None = None
    order: int | None = None


def run_links(evaluation: Evaluation, key: RunKey) -> list[Link]:
    problem, spans, links = evaluation.problem, run_spans(evaluation), []
    for wait in waits_by_run(evaluation).get(key, ()):
        when = formats.time_span(problem, key[0], wait.since, wait.row.start)
        links.append(Link("Waits for", awaited(problem, wait), formats.duration(problem, waited(problem, wait)), when))
    into, out_of = feeds_of(evaluation, key)
    for component, source, _, quantity in into:
        name, amount = formats.product(problem, component), formats.units(problem, component, quantity)
        run = (source.line, source.run) if source.kind == "run" else None
        links.append(Link("Fed by", name, amount, f"From {source_title(evaluation, source)}", run))
    for component, _, user, quantity in out_of:
        span = spans[user]
        where = f"Run {span.id} on {problem.lines[span.line].name}, {formats.moment(problem, span.line, span.start)}"
        links.append(
            Link(
                "Feeds",
                formats.product(problem, span.product),
                formats.units(problem, component, quantity),
                where,
                user,
            )
        )
    for index in orders_of_run(evaluation, *key):
        order = problem.orders[index]
        facts = (order.customer, f"due {due_title(order.due)}", state(order_status(evaluation), index))
        amount = formats.units(problem, order.product, order.quantity)
        links.append(Link("For order", order_name(problem, order), amount, ", ".join(filter(None, facts)), None, index))
    return links


def link_lines(evaluation: Evaluation, key: RunKey) -> list[str]:
    """In short, for a tooltip."""
    names: dict[str, dict[str, None]] = {}
    for link in run_links(evaluation, key):
        names.setdefault(link.relation, {})[link.what] = None
    return [f"{relation} {listed(list(own), 4)}" for relation, own in names.items()]
