import re
import tomllib
import zlib

import pytest

from io_excel import vocabulary
from io_excel.columns import SHEETS
from io_excel.reading.words import COLUMN_WORDS, column_for, phrases
from resources import VOCABULARY
from tests.conftest import ROOT

FILES = {path.stem: tomllib.loads(path.read_text("utf-8")) for path in sorted(VOCABULARY.glob("*.toml"))}


def test_the_words_that_key_remembered_answers_stay_as_released():
    released = [(sheet, column.name) for sheet in SHEETS.values() for column in sheet.columns if column.since == 1]
    listings = [COLUMN_WORDS[sheet.name][name] for sheet, name in released if sheet.across != "product"]
    words = {word for listing in listings for word in vocabulary.plain(vocabulary.first(listing))}
    keys = sorted({next(iter(phrases(word))) for word in words})
    assert zlib.crc32(" ".join(keys).encode()) == 4238382393, "A new column needs `since`, and a new word no `^`"


@pytest.mark.parametrize("language", FILES)
def test_a_language_only_adds_to_the_english_entries(language):
    entries = {(section, name) for section, own in FILES[language].items() for name in own}
    assert entries - {(section, name) for section, own in FILES["en"].items() for name in own} == set()


def test_every_term_is_both_listed_and_used():
    code = "".join(path.read_text("utf-8") for top in ("io_excel", "gui") for path in (ROOT / top).rglob("*.py"))
    used = {name.lower() for name in re.findall(r"\bterms\.([A-Z_]+)\b", code)}
    used |= set(re.findall(r"\{(\w+)!?\}", (VOCABULARY / "en.toml").read_text("utf-8")))
    assert used == set(FILES["en"]["terms"])


@pytest.mark.parametrize("table", COLUMN_WORDS)
def test_no_later_word_takes_a_first_word_from_its_column(table):
    firsts = {name: vocabulary.plain(vocabulary.first(words)) for name, words in COLUMN_WORDS[table].items()}
    taken = [word for words in firsts.values() for word in words if word not in firsts[column_for(table, word)[0]]]
    assert taken == []


def test_each_way_to_write_the_calendar_is_whole():
    assert {len(names) for names in vocabulary.rows("months")} == {12}
    assert {len(names) for names in vocabulary.rows("days")} == {7}
