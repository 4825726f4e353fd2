"""A workbook small enough to cost by hand.

Three days of 24 hours, a unit an hour, and changeovers of 2 hours that cost 20. Holding a unit costs 1 a day, and
being late 10. Ten of A, B and C are due on days 1, 2 and 3. The stored plan makes each on its day: A then B on East,
and C on West, which cannot make A. It has one changeover, so it costs 20.
"""

from datetime import datetime

import openpyxl

DAYS = [datetime(2027, 1, day) for day in (4, 5, 6)]


def sheets(a="A"):
    return {
        "Products": [
            ["Product", "Time per unit", "Holding cost", "Backlog cost", "Min lot"],
            *([name, 1, 1, 10, 4] for name in (a, "B", "C")),
        ],
        "Demand": [["Product", *DAYS], [a, 10, 0, 0], ["B", 0, 10, 0], ["C", 0, 0, 10]],
        "Capacity": [["Line", *DAYS], ["East", 24, 24, 24], ["West", 24, 24, 24]],
        "Rates": [["Line", "Product"], ["East", a], ["East", "B"], ["East", "C"], ["West", "B"], ["West", "C"]],
        "Setup time": [["From", a, "B", "C"], [a, 0, 2, 2], ["B", 2, 0, 2], ["C", 2, 2, 0]],
        "Settings": [["Setting", "Value"], ["Setup cost per time unit", 10]],
        "Schedule": [
            ["Line", "Run", "Period", "Product", "Setup time", "Quantity"],
            ["East", 1, DAYS[0], a, 0, 10],
            ["East", 2, DAYS[1], "B", 2, 10],
            ["West", 3, DAYS[2], "C", 0, 10],
        ],
    }


def write(path, tables=None, **changes):
    """A sheet given as None is left out."""
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in ((tables or sheets()) | changes).items():
        if rows is not None:
            sheet = workbook.create_sheet(name)
            for row in rows:
                sheet.append(row)
    workbook.save(path)
    return path


def runs(window):
    """By line, each run's product, quantity and first period."""
    scenario = window.document.current
    names = [product.name for product in scenario.book.problem.products]
    return [
        [(names[run.product], round(run.quantity, 6), run.lots[0].period) for run in line]
        for line in scenario.plan.runs
    ]


def figure(window, name):
    return window.plan_view.figures.figures[name].reading


AS_STORED = [[("A", 10, 0), ("B", 10, 1)], [("C", 10, 2)]]
