"""Notes that state a rule or a cost in words, in the review and wherever unread data is counted."""

import pytest

from gui.data.plant_setup import SetupForm
from io_excel import read_book
from io_excel.unread_data import with_unread
from tests.gui.printing.test_printing import confirm, pages
from tests.gui.test_review import STOCK, dismiss_all, review, write
from tests.io_excel.export.books import rows_of
from tests.io_excel.reading.sheets import plant

RULE = "CIP every 24 running hours: 120 min. " + "An allergen wash resets the clock, and so does a stop. " * 2 + "Ask."
COST = "Product lost per changeover costs about £60"


@pytest.fixture
def path(user, tmp_path):
    user.open(path := write(tmp_path / "plant.xlsx", Setup_time=[*plant()["Setup time"], [], [RULE], [COST]]))
    assert notes(user.window.document.current.book) == [RULE, COST]
    return path


def notes(book):
    return [each.note for each in book.unread if each.note]


def test_a_note_is_shown_whole_and_its_rule_is_typed_from_the_review(user, window, path):
    def set_up(form):
        assert RULE in form.note.text()
        form.clean_every.setValue(24)
        form.cleaning_time.setValue(120)
        user.click("Use these", form)

    def work(reviewer):
        text = reviewer.entry("Note").samples
        assert RULE in text.text() and text.height() >= text.heightForWidth(text.width())
        assert not reviewer.entry(STOCK).type_in.isVisible()
        user.fill(set_up, SetupForm)
        reviewer.click("Type it in", "Note")
        reviewer.click("Dismiss", "Note")
        reviewer.click("Apply")

    review(user, work)
    book = window.document.current.book
    assert book.problem.lines[0].cleaning[:2] == (24, 2)
    assert notes(book) == notes(read_book(path)) == [COST]


def test_no_rule_is_typed_that_a_waiting_mapping_would_drop(user, path):
    def work(reviewer):
        reviewer.map(STOCK, "Opening stock")
        assert not reviewer.entry("Note").type_in.isVisible() and reviewer.entry("Note").outcome.text()
        reviewer.click("Cancel")

    review(user, work)


def test_a_dismissed_note_can_be_brought_back(user, window, path):
    def dismiss(reviewer):
        reviewer.click("Dismiss", "Note")
        reviewer.click("Apply")

    def bring_back(reviewer):
        user.click("Bring back", reviewer.dialog)
        reviewer.click("Apply")

    review(user, dismiss)
    user.open(path)
    review(user, bring_back)
    assert set(notes(window.document.current.book)) == {RULE, COST}
    review(user, dismiss_all)
    assert not read_book(path).unread


def test_each_note_keeps_its_own_warning_in_a_book_made_from_this_one(path):
    book = read_book(path)
    assert set(with_unread(with_unread(book, ()), book.unread).warnings) == set(book.warnings)


def test_window_paper_and_export_count_notes_as_notes(user, window, path, tmp_path):
    said = "3 columns and 2 notes of the data are unread"
    user.choose_file(pdf := tmp_path / "floor.pdf")
    confirm(user, "Save as PDF")
    user.press("Ctrl+Shift+P")
    user.choose_file(export := tmp_path / "plan.xlsx")
    user.press("Ctrl+E")
    user.wait_idle()
    assert window.notices.texts["unread"].startswith(said) and said in pages(pdf)[0]
    assert any(str(row[0]).startswith(said) for row in rows_of(export, "Summary")[:5])
