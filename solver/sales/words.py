"""How the expected service was found, for the window, the export and the command line."""

from solver.reporting.notation import written
from solver.sales.expected import Expected
from solver.sales.outlook import Outlook

IF_THE_FORECAST_HOLDS = "if the forecast comes true"


def range_text(expected: Expected) -> str:
    low, high = int(100 * expected.low + 1e-6), round(100 * expected.high)
    return f"{low} %" if low == high else f"{low} to {high} %"


def method_text(expected: Expected, outlook: Outlook) -> str:
    if history := outlook.usable_history:
        source = f"the ups and downs of {expected.weeks} past weeks of sales"
        source += "" if history.by_day else ", which History does not give by day"
    else:
        source = f"a forecast error of {written(100 * (outlook.error or 0), '.3g')} %"
    hint = (
        ""
        if expected.planned_by_day
        else " It is not planned by day, so output may come after its sales: set Plan by day."
    )
    odds = f"In {round(10 * expected.odds)} weeks of 10, {range_text(expected)}"
    return f"{odds} of the next seven days' sales ship on their day. The plan was run against {source}.{hint}"
