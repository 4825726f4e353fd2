"""Applies steps as the planner has changed them, and says what each did."""

from collections.abc import Iterable
from dataclasses import replace

from io_excel.findings import shown
from io_excel.reading.context import Context
from io_excel.reading.layouts import Layout
from io_excel.reading.steps.actions import ACTIONS
from io_excel.reading.steps.step import ON_PERIODS, Applied, Step, as_changed, own_steps, step_key
from io_excel.reading.steps.table import StepError, Worktable

_BEFORE_TOTALS = ("part", "headings", "legend")


def chosen_step(context: Context, layout: Layout, proposed: Step) -> tuple[str, Step | None]:
    """Its key, and the step to apply, unless the planner has switched it off."""
    key = step_key(layout.block.key, proposed.name)
    step = as_changed(proposed, context.answers.choices.get(key))
    if step is None:
        layout.steps.append(Applied(key, proposed, _words(context, layout, proposed), "Switched off", on=False))
        place, words = layout.block.grid.label, layout.steps[-1].words
        context.findings.warn(f"In {place}, a step is switched off in the import assistant: {words}.")
    return key, step


def run(table: Worktable, proposed: Iterable[Step]) -> None:
    """`proposed` may be a generator, which then sees the table as its earlier steps have left it."""
    for each in proposed:
        key, step = chosen_step(table.context, table.layout, each)
        if step and step.kind in ACTIONS:
            _apply(table, key, step)
        else:
            named = (each.column, each.by, each.where)
            table.layout.stepped |= {at for at, label in enumerate(table.labels) if label in named}


def run_own(table: Worktable, kinds: Iterable[str]) -> None:
    for key, step in own_steps(table.context.answers.choices, table.block.key).items():
        if step.kind in kinds and step.kind not in ON_PERIODS:
            _apply(table, key, step)


def _apply(table: Worktable, key: str, step: Step) -> None:
    context, layout = table.context, table.layout
    if step.kind not in _BEFORE_TOTALS:
        table.leave_out_totals()
    before, units = table.block.body, table.units()
    try:
        ACTIONS[step.kind](table, step)
    except StepError as error:
        words = _words(context, layout, step)
        layout.steps.append(Applied(key, step, words, f"Cannot be applied: {error}"))
        context.findings.ask(
            f"In {table.block.grid.label}, a step cannot be applied, since {error}: {words}. "
            "Correct the file, or change the step in the import assistant."
        )
        return
    after = table.block.body
    changed = sum(old != new for old, new in zip(before, after, strict=True)) if len(before) == len(after) else None
    record(context, layout, key, step, (len(before), len(after)), changed, (units, table.units()))


def record(
    context: Context,
    layout: Layout,
    key: str,
    step: Step,
    rows: tuple[int, int],
    changed: int | None,
    units: tuple[float | None, float | None],
) -> None:
    effect = f"{rows[0]:,} → {rows[1]:,} rows" if changed is None else f"{changed:,} of {rows[0]:,} rows changed"
    before, after = (None if each is None else shown(round(each, 3)) for each in units)
    if before is not None and (before != after or changed is None):
        effect += f", {before} → {after} units" if before != after else f", still {after} units"
    layout.steps.append(Applied(key, step, _words(context, layout, step), effect))
    said = f"{layout.steps[-1].words} ({effect.replace('→', 'to')})."
    layout.notes.append(said)
    if changed != 0:
        context.findings.warn(f"{layout.block.grid.label}: {said}")


def _words(context: Context, layout: Layout, step: Step) -> str:
    table = next((block.grid.label for block in context.blocks if block.key == step.table), "")
    figures = Worktable(context, layout).figures
    named = len(figures) == 1 and not layout.values and not step.column
    return (replace(step, column=layout.block.names[figures[0]]) if named else step).words(table=table)
