"""Names that Products does not list. They are faults, unless the planner says what to do with them."""

from io_excel.findings import Unreadable, shown
from io_excel.reading.inquiry import Inquiry
from io_excel.reading.layouts import Layout


def keeps_name(inquiry: Inquiry, layout: Layout, name: str | None) -> bool:
    if name is None or name in inquiry.products.known or isinstance(name, Unreadable):
        return True
    options = {"leave": "Leave them out"} | ({"add": "Add them as products"} if layout.role == "Demand" else {})
    key, block = f"strangers|{layout.role}", layout.block
    asked = inquiry.questions.get(key)
    text = asked.text if asked else f"{block.grid.label} names products that are not listed, such as {shown(name)}."
    choice = inquiry.offer(key, text, options, block=block, required=True)
    if choice == "add":
        inquiry.products.declare(name)
    elif choice == "leave":
        inquiry.left_out.setdefault(block.grid.label, {})[name] = None
    return choice != "leave"
