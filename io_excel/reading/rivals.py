"""Chooses among the tables that could play the same role."""

from io_excel.findings import listed
from io_excel.reading.blocks import as_text
from io_excel.reading.context import Context
from io_excel.reading.grid import Raw
from io_excel.reading.layout import ANSWERED, PURCHASE_LOTS, Layout, having
from io_excel.reading.names import loosely, parts_of
from io_excel.reading.roles import CAPACITY, COMPONENTS, DOWN, LINES, ORDERS, PRODUCTS, SHIFTS, Role
from io_excel.reading.words import EXACT, SHEET_WORDS, WEAK, column_for, is_one_of, mentions, sheet_role
from io_excel.vocabulary import terms


def chosen_among(context: Context, role: Role, layouts: list[Layout]) -> list[Layout]:
    """Of the tables that could play a role, those that do: an old copy or a look-alike must not be added in."""
    answered = [layout for layout in layouts if layout.role is role and layout.strength == ANSWERED]
    rivals = [layout for layout in layouts if layout.role is role and layout.strength < ANSWERED]
    others = [layout for layout in layouts if layout.role in (role.stand_ins or ()) and not layout.missing]
    if role is CAPACITY:
        others += [layout for layout in layouts if layout.role is LINES and "Capacity" in layout.columns]
    if role.measure and (others or any(_is_borne_out(context, layout) for layout in rivals)):
        rivals = [layout for layout in rivals if layout.missing or _is_borne_out(context, layout)]
    rivals = [
        layout for layout in rivals if not _is_about_others(context, layout, bool(having(layouts, CAPACITY, SHIFTS)))
    ]
    fit = [layout for layout in rivals if not layout.missing]
    if not fit:
        needed = role.stand_ins is not None and not others
        rivals = [layout for layout in rivals if layout.block.body and (layout.strength == EXACT or needed)]
        if role.is_newer:
            rivals = [layout for layout in rivals if len(layout.missing) == 1 and layout.columns]
        return answered or sorted(rivals, key=lambda layout: (-layout.strength, -len(layout.block.body)))[:1]
    fit = [layout for layout in fit if not layout.block.grid.hidden] or fit
    if role.takes_all:
        return answered + fit
    best = max(layout.strength for layout in fit)
    grids = {id(layout.block.grid) for layout in fit if layout.strength == best}
    chosen = [each for each in fit if each.strength == best or (id(each.block.grid) in grids and each.strength > WEAK)]
    if role in (PRODUCTS, LINES):
        chosen = _with_further_lists(chosen, fit, best, layouts)
    elif role.is_demand and len(chosen) + len(answered) > 1 and not _one_table(chosen + answered):
        if answered:
            return answered
        places, what = listed([layout.block.range for layout in chosen]), role.lower()
        options = {layout.block.key: layout.block.range for layout in chosen} | {"all": "All of them, added up"}
        cause = f"{places} each look like {what}. Name the right sheet {role}, or choose in the import assistant."
        asked = "order tables" if role is ORDERS and others else "demand tables"
        choice = context.ask(asked, f"Which table holds the {what}?", options, None, cause)
        chosen = [layout for layout in chosen if choice in ("all", layout.block.key)] or chosen[:1]
    return answered + chosen


def _is_borne_out(context: Context, layout: Layout) -> bool:
    """One word in a sheet's name is not enough, where no other table names what this one is about."""
    block = layout.block
    if layout.missing or layout.strength == EXACT or is_one_of(block.grid.name, SHEET_WORDS[layout.role]):
        return not layout.missing
    if layout.shape == DOWN:
        names: list[Raw] = [part for at in layout.values for part in block.headers[at]]
    elif layout.role.key in layout.columns:
        names = block.sample(layout.columns[layout.role.key])
    else:
        return True
    spellings = {part for text in map(as_text, names) for part in (text, *parts_of(text))}
    return any(context.named_elsewhere(name, block) or column_for(layout.role, name) for name in spellings)


def _is_about_others(context: Context, layout: Layout, has_lines: bool) -> bool:
    """Recipes of what is not planned, or a list of machines that says nothing of those that are."""
    block, name = layout.block, {COMPONENTS: "Component", LINES: "Line"}.get(layout.role)
    if (
        not name
        or layout.missing
        or layout.strength == EXACT
        or sheet_role(block.grid.name, in_format_1=True) == COMPONENTS
    ):
        return False
    if layout.role is LINES and (len(layout.columns) > 1 or not has_lines):
        return False
    texts = map(as_text, block.sample(layout.columns[name]))
    return not any(context.named_elsewhere(part, block) for text in texts for part in (text, *parts_of(text)))


def _names(layout: Layout, column: str = "") -> set[str]:
    return set(map(loosely, layout.block.sample(layout.columns[column or layout.role.key], 2500)))


def _with_further_lists(chosen: list[Layout], fit: list[Layout], best: int, layouts: list[Layout]) -> list[Layout]:
    """A lesser list counts too where it has other columns, or where it lists the components that the others lack."""
    chosen = [layout for layout in chosen if layout.strength == EXACT or len(layout.telling) > 1] or chosen
    recipes = (each for each in layouts if each.role is COMPONENTS and not each.missing)
    components = {name for recipe in recipes for name in _names(recipe, "Component")}
    for layout in (each for each in fit if each not in chosen and best > WEAK):
        names = _names(layout)
        alike = [other for other in chosen if not _names(other) <= components or names & _names(other)]
        had = {name for other in alike for name in other.columns} - {layout.role.key}
        placed = "Opening stock" in layout.columns and any(mentions(name, terms.PLACE) for name in layout.block.names)
        adds_columns = len(layout.telling) > 1 and not had & set(layout.telling)
        believed = layout.strength > WEAK or best < EXACT or placed
        # Terms of purchase count from a sheet of suppliers, or from one that has only components.
        bought = names <= components or any(mentions(label, terms.SUPPLIERS) for label in layout.block.labels)
        new_terms = {"Lead time", *PURCHASE_LOTS.values()} & layout.columns.keys() - had
        supplies = bought and new_terms and len(names) == len(layout.block.body)
        lists_components = names & components and not any(names & _names(other) for other in chosen)
        if supplies or (adds_columns and believed) or lists_components:
            chosen.append(layout)
    return chosen


def _one_table(layouts: list[Layout]) -> bool:
    """Whether they are parts of one table, whose header is repeated."""
    return len({(id(layout.block.grid), tuple(layout.block.names[:1])) for layout in layouts}) == 1
