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
