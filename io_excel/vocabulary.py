"""Planners' words in all languages, from the files in `resources/vocabulary/`. The README there gives their form."""

import re
from functools import cache

from resources import VOCABULARY

WEAK_MARK, FIRST_MARK = "?", "^"
_INCLUSION = re.compile(r"\{(\w+)(!?)\}")


@cache
def _files() -> dict[str, dict[str, list[str]]]:
    """By section and entry, what each language gives, English first."""
    import tomllib

    sections: dict[str, dict[str, list[str]]] = {}
    for path in sorted(VOCABULARY.glob("*.toml"), key=lambda path: (path.stem != "en", path.stem)):
        for section, entries in tomllib.loads(path.read_text("utf-8")).items():
            for name, words in entries.items():
                sections.setdefault(section, {}).setdefault(name, []).append(words)
    return sections


@cache
def listing(section: str, name: str) -> str:
    """The words of an entry with commas between them, or nothing if no language has it."""

    def included(match: re.Match[str]) -> str:
        words = listing("terms", match[1])
        return strong(words) if match[2] else words

    return _INCLUSION.sub(included, ",".join(_files().get(section, {}).get(name, ())))


def section(name: str) -> dict[str, str]:
    return {entry: listing(name, entry) for entry in _files()[name]}


def rows(name: str) -> list[list[str]]:
    """An entry of the calendar: each way to write the twelve months, or the seven days."""
    return [line.split() for text in _files()["calendar"][name] for line in text.splitlines() if line.strip()]


def plain(words: str) -> list[str]:
    """Without their marks."""
    return [bare for word in words.split(",") if (bare := word.strip().lstrip(FIRST_MARK + WEAK_MARK))]


@cache
def strong(words: str) -> str:
    return ",".join(word for word in words.split(",") if WEAK_MARK not in word)


@cache
def first(words: str) -> str:
    """Those of workbook format 1."""
    return ",".join(word for word in words.split(",") if FIRST_MARK in word)


class _Terms:
    """`terms.STATUS` is the entry `status` under `[terms]`."""

    def __getattr__(self, name: str) -> str:
        if not (words := listing("terms", name.lower())):
            raise AttributeError(name)
        setattr(self, name, words)
        return words


terms = _Terms()
