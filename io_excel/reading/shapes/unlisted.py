"""Names that Products does not list. They are faults, unless the planner says what to do with them."""

from io_excel.book import Risk
from io_excel.findings import Unreadable, shown
from io_excel.reading.context import Context
from io_excel.reading.layout import Layout
from io_excel.reading.names import loosely
from io_excel.reading.roles import DEMAND, RATES


def keeps_name(context: Context, layout: Layout, name: str | None) -> bool:
    if name is None or name in context.products.known or isinstance(name, Unreadable):
        return True
    if name in context.families.known and layout.role.table in ("Changeovers", RATES):
        return True
    if loosely(name) in context.unasked:
        return False
    options = {"leave": "Leave them out"} | ({"add": "Add them as products"} if layout.role is DEMAND else {})
    key, block = f"strangers|{layout.role}", layout.block
    asked = context.questions.get(key)
    text = asked.text if asked else f"{block.grid.label} names products that are not listed, such as {shown(name)}."
    choice = context.offer(key, text, options, block=block, required=True)
    if choice == "add":
        context.products.declare(name)
    elif choice == "leave":
        opening = f"{block.grid.label} names products that are left out, as answered in the import assistant"
        context.findings.warn_of_each(opening, shown(name), Risk.USUAL)
    return choice != "leave"
