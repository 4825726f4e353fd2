"""The command `promise`: when a new order can be ready, and what that takes."""

import argparse
import json
import sys
import time
from datetime import datetime
from functools import partial
from pathlib import Path
from threading import Event

from io_excel import read_book
from io_excel.export.atomic import check_target
from io_excel.findings import refusal, shown, suggestion
from io_excel.saved.work import Scenario
from lotline import formats
from lotline.child_process import NoAnswerError, answers_from_child
from lotline.commands.doubts import all_warnings, print_warnings
from lotline.commands.exporting import export_or_keep
from lotline.orders.enquiry import Enquiry, cover_text, covered, free_number, new_enquiry, possible_dues
from lotline.orders.promise import ANSWER_SECONDS, NO_DATE_YET, PROMISE_SECONDS, Offer, Promise, accepted, promises
from lotline.orders.words import order_name
from solver import Evaluation, Problem
from solver.problem import PeriodLabel


def add_promise_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("book", type=Path, metavar="PLAN", help="a workbook with a Schedule sheet; it is never changed")
    parser.add_argument("--product", required=True, help="as in the Products sheet")
    parser.add_argument("--quantity", type=float, required=True)
    parser.add_argument("--date", help="the wished date, as 2027-03-08, or a period (default: as soon as possible)")
    parser.add_argument("--out", type=Path, metavar="NEW", help="accept: write the plan with the order to this file")
    parser.add_argument("--accept", choices=("earliest", "wished"), default="earliest", help="default: %(default)s")
    parser.add_argument("--order", default="", metavar="NUMBER", help="the accepted order's number")
    parser.add_argument("--customer", default="", help="the accepted order's customer")
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")


def run_promise(request: argparse.Namespace) -> bool:
    """False if the date to be accepted was not found."""
    begun = time.monotonic()
    scenario = Scenario.from_book(book := read_book(request.book))
    problem, names = book.problem, [product.name for product in book.problem.products]
    if request.out:
        check_target(request.out, book.sources)
    if scenario.evaluation is None:
        raise refusal(
            f"{request.book.name} holds no plan. Run lotline solve on it, and ask about the plan that it writes."
        )
    if request.product not in names:
        raise refusal(f"Products does not list {shown(request.product)}.{suggestion(request.product, names)}")
    enquiry = new_enquiry(book, names.index(request.product), request.quantity, _wished(problem, request.date))
    cover = covered(scenario.evaluation, enquiry)
    troubles: list[str] = []
    if not request.json:
        print(cover_text(problem, enquiry, cover), flush=True)
    answer = _answer(scenario.evaluation, enquiry, troubles)
    warnings = all_warnings(book, troubles)
    as_wished = answer.earliest if answer.earliest and answer.earliest.due == enquiry.wished else answer.wished
    chosen = as_wished if request.accept == "wished" else answer.earliest
    if chosen and request.out:
        after = accepted(scenario, enquiry, chosen, request.order or free_number(problem), request.customer)
        assert after.evaluation
        export_or_keep(request.out, after.book, after.evaluation)
    if request.json:
        fields = {
            "status": "no date" if not answer.earliest else "as wished" if as_wished is answer.earliest else "later",
            "covered": {"stock": cover.from_stock, "output": cover.from_runs},
            "earliest": _fields(problem, answer.earliest),
            "wished": _fields(problem, as_wished),
            "cost_unit": problem.cost_unit,
            "seconds": round(time.monotonic() - begun, 3),
            "warnings": [warning.message for warning in warnings],
        }
        print(json.dumps(fields, allow_nan=False))
    else:
        print_warnings(warnings)
        print(*_lines(problem, answer, as_wished is not None), sep="\n")
        if chosen and request.out:
            print(f"The plan with the order is in {request.out}")
    return chosen is not None


def _answer(evaluation: Evaluation, enquiry: Enquiry, warnings: list[str]) -> Promise:
    """What has been found when an answer is due. Only a search that has no date by then goes on."""
    answer, enough, overdue = Promise(), Event(), False

    def look(passed: float) -> None:
        nonlocal overdue
        if passed >= ANSWER_SECONDS and not overdue:
            overdue = True
            if answer.earliest:
                enough.set()
            else:
                print(NO_DATE_YET, file=sys.stderr, flush=True)

    try:
        for found in answers_from_child(partial(promises, evaluation, enquiry), PROMISE_SECONDS, enough, look):
            answer = found
    except NoAnswerError as error:
        if not enough.is_set():
            warnings.append(str(error))
    return answer


def _wished(problem: Problem, text: str | None) -> PeriodLabel:
    dues = possible_dues(problem)
    if text is None:
        return dues[0]
    if not problem.period_dates:
        return next((due for due in dues if formats.exact(due) == text), text)
    try:
        return datetime.strptime(text, "%Y-%m-%d")
    except ValueError:
        raise refusal(f"{shown(text)} is not a date. Write it like {formats.exact(dues[0])}.") from None


def _fields(problem: Problem, offer: Offer | None) -> dict[str, object] | None:
    if offer is None:
        return None
    orders = ((problem.orders[index], state) for index, state in offer.slips.items())
    slips = [
        {
            "order": order.number,
            "product": problem.products[order.product].name,
            "customer": order.customer,
            "due": formats.exact(order.due),
            "becomes": state,
        }
        for order, state in orders
    ]
    extra = {"extra_cost": offer.extra_cost, "extra_short": offer.extra_short, "extra_late": offer.extra_late}
    return {"date": formats.exact(offer.due), **extra, "slips": slips}


def _lines(problem: Problem, answer: Promise, wish_possible: bool) -> list[str]:
    lines = ["No date was found within the horizon that makes no other order later."]
    if offer := answer.earliest:
        lines = [f"Earliest date with no other order later: {formats.exact(offer.due)}. {offer.price(problem)}"]
    if offer := answer.wished:
        lines.append(f"The wished date makes {formats.count(len(offer.slips), 'order')} slip. {offer.price(problem)}")
        lines += (f"  {order_name(problem, problem.orders[at])}: {state}" for at, state in offer.slips.items())
    return lines if wish_possible else [*lines, "No plan was found for the wished date."]
