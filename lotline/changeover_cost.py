"""A cost that every changeover has beside its time, such as the product that is washed away."""

from io_excel.book import Table, Tables, Value
from io_excel.columns import RULES
from lotline.editing.cells import key_columns, number_of, shown_table, stated_settings, value_at, with_cells


def can_add_cost(tables: Tables) -> bool:
    """Where changeovers are priced by their time alone. Rules that add up would each charge it."""
    settings, rules = stated_settings(tables), tables.get(RULES)
    stated = "Setup cost" in tables or (rules and any(cost is not None for cost in rules.column("Cost")))
    return (
        bool(settings.get("Setup cost per time unit")) and not stated and settings.get("Changeovers combine") != "sum"
    )


def with_added_cost(tables: Tables, added: float) -> Tables:
    """Writes each changeover's cost out, as its time's worth plus `added`. One that takes no time stays free."""
    price = number_of(stated_settings(tables).get("Setup cost per time unit"))

    def cost(time: Value) -> Value:
        return round(price * time + added, 6) if isinstance(time, int | float) and time > 0 else time

    if RULES in tables:
        rules = shown_table(tables, RULES)
        times, at = rules.column("Time"), rules.headers.index("Cost")
        tables = with_cells(tables, RULES, {(row, at): cost(time) for row, time in enumerate(times) if number_of(time)})
    if table := tables.get("Setup time"):
        first, columns = key_columns(table), range(len(table.headers))
        rows = ([value_at(table, row, at) for at in columns] for row in range(len(table.rows)))
        priced = tuple((*cells[:first], *map(cost, cells[first:])) for cells in rows)
        tables = {**tables, "Setup cost": Table("Setup cost", table.headers, priced)}
    return tables
