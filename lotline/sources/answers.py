"""How a scenario's sources are read together, for the import assistant and the review of unread data."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from io_excel.book import Unread
from io_excel.reading.answers import Answers
from io_excel.saved.origin import is_there
from io_excel.saved.saving import holds_work
from io_excel.saved.work import Scenario
from io_excel.unread_data import file_of
from lotline.sources.file_names import family


def main_file(scenario: Scenario, unread: Unread | None = None) -> Path | None:
    """The one that the others are added to. A column that was typed into saved work is unread there, and not in it."""
    book, sources = scenario.book, scenario.origin.sources
    own = file_of(unread, book) if unread else next(iter(book.sources), None)
    return own if not sources or (unread and not unread.file and own and holds_work(own)) else sources[0].path


def answers_for(scenario: Scenario, path: Path, remembered: Answers, newer: Collection[Path] = ()) -> Answers:
    """Those that this PC remembers win over the work's own."""
    paths = [each.path for each in scenario.origin.sources]
    if not paths or family(path) != family(paths[0]):
        return remembered
    latest = {family(each): each for each in newer}
    files = (latest.get(family(each), each) for each in paths[1:])
    return replace(
        remembered, choices={**scenario.origin.answers, **remembered.choices}, files=tuple(filter(is_there, files))
    )
