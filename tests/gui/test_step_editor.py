"""A proposed step comes out of the editor as it went in, and can still be changed."""

from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QDialogButtonBox

from gui.assistant.step_editor import StepEditor
from gui.assistant.steps import Steps
from gui.widgets.number_fields import follow_locale
from io_excel.reading.answers import Answers
from io_excel.reading.importer import Importer
from io_excel.reading.steps.step import Step, as_changed
from tests.gui.test_assistant import tick
from tests.io_excel.reading import sheets
from tests.io_excel.reading.sheets import WEEKS, plant

REPORTS = sorted((Path(__file__).parents[1] / "data" / "reports").glob("*.xlsx"))
PRODUCTS = [["Product", "Time per unit", "Holding cost", "Unit", "External cost"], ["A", 0.5, 1, "pcs"]]
PRODUCTS += [["B", 0.25, 2, "pcs"], ["Flour", None, 1, "kg", 1]]
RATES = [["Machine", "Item", "Time per unit", "Active"], ["Filler", "A", 0.5, "Yes"], ["Filler", "B", 1, "Yes"]]
RATES += [["Filler", "A", 9, "No"], ["Filler", "B", 9, "N"]]
ORDERS = [["Order", "Product", "Due", "Quantity", "Component"]]
ORDERS += [[number, "A", WEEKS[0], 5, part] for number in (1, 2) for part in ("B", "Flour")]
FORMS = {
    ("convert", ""): {"BOM": [["Product", "Component", "Quantity (g)"], ["A", "Flour", 250]]},
    ("levels", ""): {"BOM": [["Level", "Item", "Qty per"], [0, "A", 1], [1, "B", 2], [2, "Flour", 3]]},
    ("drop", "out of force"): {"Rates": RATES},
    ("once", "order"): {"Orders": ORDERS},
}


def steps_of(outcome):
    blocks = [block for sheet in outcome.sheets for block in sheet.blocks]
    return [(block, blocks, applied) for block in blocks for applied in outcome.steps_of(block)]


def reading(outcome):
    said = outcome.book.warnings if outcome.book else outcome.faults
    return outcome.tables, [each.message for each in said], outcome.book and outcome.book.unread


def confirm_each(importer, answers):
    """Opens every step and presses OK. Gives the kinds that it met."""
    before = importer.interpret(answers)
    for block, blocks, applied in steps_of(before):
        editor = StepEditor(None, block, blocks, applied.step)
        assert editor.buttons.button(QDialogButtonBox.StandardButton.Ok).isEnabled(), applied.words
        assert replace(as_changed(applied.step, editor.answer), seen=()) == applied.step
        answers = answers.choosing(applied.key, editor.answer)
    if steps_of(before):
        assert reading(importer.interpret(answers)) == reading(before)
    return {(applied.step.kind, applied.step.by) for *_, applied in steps_of(before)}


def form(folder, kind):
    return Importer(sheets.xlsx(folder / "plant.xlsx", plant(Products=PRODUCTS, **FORMS[kind])))


def proposed(importer, kind):
    return next(
        each for each in steps_of(importer.interpret(Answers())) if (each[2].step.kind, each[2].step.by) == kind
    )


@pytest.mark.parametrize("path", REPORTS, ids=lambda path: path.stem)
def test_ok_changes_nothing_in_a_reported_form(qapp, path):
    confirm_each(Importer(path), Answers())


def test_ok_changes_nothing_in_the_dairy(qapp, shared):
    files = sorted((shared / "week" / "monday").iterdir())
    main = next(path for path in files if "master" in path.name)
    assert confirm_each(Importer(main), Answers(files=tuple(path for path in files if path != main)))


@pytest.mark.parametrize("kind", FORMS, ids=" ".join)
def test_ok_changes_nothing_in_steps_with_a_unit_or_a_reason(qapp, tmp_path, kind):
    assert kind in confirm_each(form(tmp_path, kind), Answers())


def test_the_one_unit_of_a_conversion_can_be_changed(qtbot, tmp_path):
    block, blocks, applied = proposed(importer := form(tmp_path, kind := ("convert", "")), kind)
    editor = StepEditor(None, block, blocks, applied.step)
    editor.typed.clear()
    qtbot.keyClicks(editor.typed, "kg")
    assert importer.interpret(Answers({applied.key: editor.answer})).tables["Components"].rows == (("A", "Flour", 250),)


def test_a_change_to_rows_out_of_force_outlasts_switching_off_and_on(qapp, tmp_path):
    block, blocks, applied = proposed(importer := form(tmp_path, kind := ("drop", "out of force")), kind)
    editor, steps, answers = StepEditor(None, block, blocks, applied.step), Steps(), [Answers()]
    assert editor.values.count() == 3
    tick(editor, "No", Qt.CheckState.Unchecked)
    steps.answered.connect(lambda key, choice: answers.append(answers[-1].choosing(key, choice)))
    steps.answered.emit(applied.key, editor.answer)
    effects = []
    for state in (Qt.CheckState.Unchecked, Qt.CheckState.Checked, None):
        shown = importer.interpret(answers[-1]).steps_of(block)
        steps.show_steps(shown, block, blocks, answers[-1].choices)
        effects.append(shown[0].effect)
        if state is not None:
            steps.list.item(0).setCheckState(state)
    assert effects == ["4 → 3 rows", "Switched off", "4 → 3 rows"]


def test_a_number_stays_as_it_is_under_a_decimal_comma(qapp, tmp_path):
    block, blocks, _ = proposed(form(tmp_path, kind := ("convert", "")), kind)
    follow_locale(QLocale("de_DE"))
    try:
        for number in ("1.125", str(1 / 3)):
            assert StepEditor(None, block, blocks, Step("multiply", by=number)).step.by == number
    finally:
        follow_locale(QLocale.system())
