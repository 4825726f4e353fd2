"""Names that Products does not list. They are faults, unless the planner says what to do with them."""

from io_excel.findings import Unreadable, shown
from io_excel.reading.context import Context, folded
from io_excel.reading.layouts import Layout


def keeps_name(context: Context, layout: Layout, name: str | None) -> bool:
    if name is None or name in context.products.known or isinstance(name, Unreadable):
        return True
    if folded(name) in context.unasked or (name.isdecimal() and name.lstrip("0") in context.unasked):
        return False
    options = {"leave": "Leave them out"} | ({"add": "Add them as products"} if layout.role == "Demand" else {})
    key, block = f"strangers|{layout.role}", layout.block
    asked = context.questions.get(key)
    text = asked.text if asked else f"{block.grid.label} names products that are not listed, such as {shown(name)}."
    choice = context.offer(key, text, options, block=block, required=True)
    if choice == "add":
        context.products.declare(name)
    elif choice == "leave":
        context.left_out.setdefault(block.grid.label, {})[name] = None
    return choice != "leave"
