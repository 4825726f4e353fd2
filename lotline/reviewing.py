"""The planner's answers about what is unread: trying them on the file, and remembering them."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from io_excel.book import Unread
from io_excel.reading.answers import Answers

if TYPE_CHECKING:
    from io_excel.reading.importer import Importer


DISMISSED = ""
Decisions = Mapping[str, str | None]
"""By `Unread.key`: one of its options, `DISMISSED`, or None while it is open."""
_COLUMNS, _TABLES = ("column|", "sheet|", "note|"), ("role|",)


def decided(answers: Answers, decisions: Decisions) -> Answers:
    others = {key: choice for key, choice in answers.choices.items() if key not in decisions}
    return Answers(others | {key: choice for key, choice in decisions.items() if choice is not None}, answers.files)


def dismissals(answers: Answers, kinds: tuple[str, ...] = (*_COLUMNS, *_TABLES)) -> set[str]:
    """Without the standing answers of earlier releases, which are about no one column or table."""
    blank = (key for key, choice in answers.choices.items() if choice == DISMISSED)
    return {key for key in blank if key.startswith(kinds) and not key.endswith("|*")}


def dismissed_before(importer: "Importer", answers: Answers) -> list[Unread]:
    """What would be unread but for these answers."""
    # The same answer switches off a table that would be used, and the file may not be readable with that one.
    for keys in dict.fromkeys(map(frozenset, (dismissals(answers), dismissals(answers, _COLUMNS)))):
        if keys and (book := importer.interpret(decided(answers, dict.fromkeys(keys))).book):
            return [each for each in book.unread if each.key in keys]
    return []
