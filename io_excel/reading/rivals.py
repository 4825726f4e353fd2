"""Chooses among the tables that could play the same role."""

from io_excel.columns import RULES
from io_excel.findings import listed
from io_excel.reading.context import Context
from io_excel.reading.layouts import CHANGEOVERS, Layout
from io_excel.reading.words import EXACT, WEAK, mentions
from io_excel.vocabulary import terms

ANSWERED = EXACT + 1
_NAMED_LATER = ("Holidays", "Receipts", "Components", "Crews and tools", "Needs")
"""A file that opened before these were read may have such a sheet with something else in it."""
_ESSENTIAL = ("Products", "Demand", "Capacity", "Setup time")


def chosen_among(context: Context, role: str, layouts: list[Layout]) -> list[Layout]:
    """Of the tables that could play a role, those that do: an old copy or a look-alike must not be added in."""
    rivals = [layout for layout in layouts if layout.role == role]
    answered = [layout for layout in rivals if layout.strength == ANSWERED]
    rivals = [layout for layout in rivals if layout.strength < ANSWERED]
    fit = [layout for layout in rivals if not layout.missing]
    other_demand = any(
        each.role == {"Orders": "Demand", "Demand": "Orders"}.get(role) and not each.missing for each in layouts
    )
    if not fit:
        alternatives = {"Capacity": ("Shifts",), "Setup time": (*CHANGEOVERS, RULES)}.get(role, ())
        needed = role in _ESSENTIAL and not any(other.role in alternatives and not other.missing for other in layouts)
        needed = not other_demand if role in ("Demand", "Orders") else needed
        rivals = [layout for layout in rivals if layout.block.body and (layout.strength == EXACT or needed)]
        if role in _NAMED_LATER:
            rivals = [layout for layout in rivals if len(layout.missing) == 1 and layout.columns]
        return answered or sorted(rivals, key=lambda layout: (-layout.strength, -len(layout.block.body)))[:1]
    fit = [layout for layout in fit if not layout.block.grid.hidden] or fit
    if role in (*CHANGEOVERS, RULES, "Receipts"):
        return answered + fit
    best = max(layout.strength for layout in fit)
    grids = {id(layout.block.grid) for layout in fit if layout.strength == best}
    chosen = [
        layout
        for layout in fit
        if layout.strength == best or (id(layout.block.grid) in grids and layout.strength > WEAK)
    ]
    if role in ("Products", "Lines"):
        chosen = [layout for layout in chosen if layout.strength == EXACT or len(layout.telling) > 1] or chosen
        for layout in fit:
            had = {name for other in chosen for name in other.columns} - {role[:-1]}
            if layout not in chosen and best > WEAK and len(layout.telling) > 1 and not had & set(layout.telling):
                placed = "Opening stock" in layout.columns and any(mentions(n, terms.PLACE) for n in layout.block.names)
                chosen += [layout] if layout.strength > WEAK or best < EXACT or placed else []
    elif role in ("Demand", "Orders") and len(chosen) + len(answered) > 1 and not _one_table(chosen + answered):
        if answered:
            return answered
        places = listed([layout.block.range for layout in chosen])
        options = {layout.block.key: layout.block.range for layout in chosen} | {"all": "All of them, added up"}
        what = role.lower()
        cause = f"{places} each look like {what}. Name the right sheet {role}, or choose in the import assistant."
        asked = "order tables" if role == "Orders" and other_demand else "demand tables"
        if context.answers.from_release_1 and context.answers.choices.get("demand tables") == "all":
            asked = "demand tables"
        choice = context.ask(asked, f"Which table holds the {what}?", options, None, cause)
        chosen = [layout for layout in chosen if choice in ("all", layout.block.key)] or chosen[:1]
    return answered + chosen


def _one_table(layouts: list[Layout]) -> bool:
    """Whether they are parts of one table, whose header is repeated."""
    return len({(id(layout.block.grid), tuple(layout.block.names[:1])) for layout in layouts}) == 1


def as_answered_in_release_1(context: Context, layouts: list[Layout]) -> list[Layout]:
    """There, a forecast and a list of orders were rivals, and the planner chose one."""
    choice = context.answers.choices.get("demand tables")
    if not context.answers.from_release_1 or not any(each.block.key == choice for each in layouts):
        return layouts
    return [each for each in layouts if each.role != "Demand" or each.block.key == choice or each.strength == ANSWERED]
