"""Applies steps as the planner has changed them, and says what each did."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from io_excel.book import Risk
from io_excel.findings import shown
from io_excel.reading.steps.actions import ACTIONS
from io_excel.reading.steps.step import Applied, Step, as_changed, own_steps, step_key
from io_excel.reading.steps.table import StepError, Worktable

ROUTINE_STEPS = "Routine steps"
_BEFORE_TOTALS = ("part", "headings", "levels", "legend")


def chosen_step(table: Worktable, proposed: Step) -> tuple[str, Step | None]:
    """Its key, and the step to apply, unless the planner has switched it off."""
    key = step_key(table.block.key, proposed.name)
    step = as_changed(proposed, table.context.answers.choices.get(key))
    if step is None:
        words, place = _noted(table, key, proposed, "Switched off", on=False), table.block.grid.label
        table.context.findings.warn(f"In {place}, a step is switched off in the import assistant: {words}.")
    return key, step


def run(table: Worktable, proposed: Iterable[Step]) -> None:
    """`proposed` may be a generator, which then sees the table as its earlier steps have left it."""
    for each in proposed:
        key, step = chosen_step(table, each)
        if step and step.kind in ACTIONS:
            _apply(table, key, step)
        else:
            named = (each.column, each.by, each.where)
            table.account_for(*(at for at, label in enumerate(table.labels) if label in named))


def run_own(table: Worktable, kinds: Collection[str]) -> None:
    for key, step in own_steps(table.context.answers.choices, table.block.key).items():
        if step.kind in kinds:
            _apply(table, key, step)


def _apply(table: Worktable, key: str, step: Step) -> None:
    if step.kind not in _BEFORE_TOTALS:
        table.leave_out_totals()
    before, units = table.block.body, table.units()
    try:
        ACTIONS[step.kind](table, step)
    except StepError as error:
        words = _noted(table, key, step, f"Cannot be applied: {error}")
        table.context.findings.ask(
            f"In {table.block.grid.label}, a step cannot be applied, since {error}: {words}. "
            "Correct the file, or change the step in the import assistant."
        )
        return
    after = table.block.body
    changed = sum(old != new for old, new in zip(before, after, strict=True)) if len(before) == len(after) else None
    record(table, key, step, (len(before), len(after)), changed, (units, table.units()))


def record(
    table: Worktable,
    key: str,
    step: Step,
    rows: tuple[int, int],
    changed: int | None,
    units: tuple[float | None, float | None] = (None, None),
) -> None:
    effect = f"{rows[0]:,} → {rows[1]:,} rows" if changed is None else f"{changed:,} of {rows[0]:,} rows changed"
    before, after = (None if each is None else shown(round(each, 3)) for each in units)
    if (units[0] or units[1]) and (before != after or changed is None):
        effect += f", {before} → {after} units" if before != after else f", still {after} units"
    said, findings = f"{_noted(table, key, step, effect)} ({effect.replace('→', 'to')})", table.context.findings
    table.context.note(table.block, f"{said}.")
    if changed != 0 and step.is_routine:
        findings.warn_of_each(ROUTINE_STEPS, f"{table.block.grid.label}: {said}", Risk.ROUTINE, most=12)
    elif changed != 0:
        findings.warn(f"{table.block.grid.label}: {said}.")


def _noted(table: Worktable, key: str, step: Step, effect: str, on: bool = True) -> str:
    """Adds it to the table's steps, and gives it in words."""
    other = next((block.grid.label for block in table.context.blocks if block.key == step.table), "")
    named = len(table.figures) == 1 and not table.values and not step.column
    words = (replace(step, column=table.block.names[table.figures[0]]) if named else step).words(table=other)
    table.context.steps.setdefault(table.block.key, {})[key] = Applied(key, step, words, effect, on)
    return words
