from lotline.attention import concerns
from lotline.comparing.plans import compare
from solver import Lot, Plan, Run, evaluate
from tests.lotline.books import book


def test_the_worst_comes_first_and_the_rest_is_counted():
    """12 of A overload W1 and cover order 0; orders 1 to 7 are never ready. Of 12 of B, 8 sell in time."""
    data = book(
        Products=[
            ("Product", "Time per unit", "Holding cost", "Backlog cost", "Shelf life", "Opening stock"),
            ("A", 1, 1, 10, None, 0),
            ("B", 1, 1, 10, 1, 12),
        ],
        Demand=[("Product", "W1", "W2", "W3"), ("B", 0, 8, 4)],
        Orders=[("Order", "Product", "Due", "Quantity"), *((str(at), "A", "W1", at or 12) for at in range(8))],
    )
    evaluation = evaluate(data.problem, Plan(((Run(0, (Lot(0, 0, 12),)),),), 0 * data.problem.demand))
    assert [concern.title for concern in concerns(evaluation)] == [
        "Filler is overloaded",
        *(f"{order} is not ready within the horizon" for order in (7, 6, 5, 4, 3)),
        "… and 2 more",
        "A runs out",
        "B is past its shelf life",
    ]
    figures = compare(evaluation, evaluation)
    assert [figure.left for figure in figures if figure.group == "On time in full, %"] == [12.5, 30]


def five_products(*more):
    names = "ABCDE"
    products = [("Product", "Description", "Time per unit", "Holding cost", "Backlog cost")]
    products += [*((name, f"Yogurt {name}", 1, 1, 10) for name in names), *more]
    demand = [("Product", "W1", "W2", "W3"), *((name, 0, 4, 0) for name in names)]
    free = [("From", *names), *((name, 0, 0, 0, 0, 0) for name in names)]
    return {"Products": products, "Demand": demand, "Setup_time": free, "Setup_cost": None}


def test_one_missing_lid_is_one_entry():
    """The line stands idle, and no lid is to be had. E needs none, so it is listed by itself."""
    sheets = five_products(("L95", "Lid 95 mm", None, 0, None))
    data = book(
        **sheets,
        Components=[("Product", "Component", "Quantity per unit"), *((name, "L95", 1) for name in "ABCD")],
        Orders=[("Order", "Product", "Due", "Quantity"), ("17", "A", "W2", 2)],
    )
    lid, own = concerns(evaluate(data.problem, Plan(((),), 0 * data.problem.demand)))
    assert (lid.title, lid.product) == ("Not enough L95 Lid 95 mm", 5)
    assert lid.detail == "4 products run out and 1 order will be late, first in W2"
    assert lid.members == ("A Yogurt A", "B Yogurt B", "C Yogurt C", "D Yogurt D")
    assert own.title == "E Yogurt E runs out"


def test_a_full_line_is_one_entry():
    """A takes all 20 hours of the first two weeks."""
    data = book(**five_products())
    plan = Plan(((Run(0, (Lot(0, 0, 10), Lot(1, 0, 10))),),), 0 * data.problem.demand)
    assert [each[:3] for each in concerns(evaluate(data.problem, plan))] == [
        ("full lines", "Filler is full from W1 to W2", "4 products run out")
    ]


def test_a_closed_line_is_not_called_full():
    data = book(**five_products(), Capacity=[("Line", "W1", "W2", "W3"), ("Filler", 0, 0, 100)])
    assert {each.kind for each in concerns(evaluate(data.problem, Plan(((),), 0 * data.problem.demand)))} == {
        "empty shelf"
    }


def test_a_missing_lid_comes_before_a_busy_line():
    parts = [("Product", "Component", "Quantity per unit"), *((name, "L", 1) for name in "BCDE")]
    data = book(**five_products(("L", "Lid", None, 0, None)), Components=parts)
    plan = Plan(((Run(0, (Lot(0, 0, 10), Lot(1, 0, 10))),),), 0 * data.problem.demand)
    assert [each.title for each in concerns(evaluate(data.problem, plan))] == ["Not enough L Lid"]


def test_lids_that_are_used_up_later_are_not_why_a_product_waits():
    """There are lids for all, and the plan only makes them a week late."""
    sheets = five_products(("L", "Lid", None, 0, None))
    data = book(
        **sheets,
        Capacity=[("Line", "W1", "W2", "W3"), ("Filler", 30, 30, 30)],
        Components=[("Product", "Component", "Quantity per unit"), *((name, "L", 1) for name in "ABCDE")],
        Receipts=[("Product", "Due", "Quantity"), ("L", "W1", 20)],
    )
    plan = Plan((tuple(Run(at, (Lot(2, 0, 4),)) for at in range(5)),), 0 * data.problem.demand)
    assert {each.kind for each in concerns(evaluate(data.problem, plan))} == {"empty shelf"}
