"""What the planner was asked about a file, what they answered, and the memory of it for next week's file."""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from io_excel.export.atomic import replacing
from solver.folders import data_folder

ANSWERS_VERSION = 1
_CHANGING = re.compile(r"(?i)(?<![a-z])(c?w|kw|wk|week|v)[ _-]?\d+|\d{4}([-_. ]?\d\d?){0,2}|(\d\d[-_.]){2}\d+| \(\d+\)")


@dataclass(frozen=True)
class Question:
    key: str
    text: str
    options: tuple[tuple[str, str], ...] = ()
    """Each answer with its label."""
    typed: str = ""
    """Where an answer may be typed, what to type."""
    block: str | None = None
    """The key of the table that it is about."""
    required: bool = False
    """Whether the file cannot be read without an answer."""


@dataclass(frozen=True)
class Answers:
    choices: Mapping[str, str] = field(default_factory=dict)
    """By the question's key."""
    files: tuple[Path, ...] = ()
    """Further files that hold tables."""

    def choosing(self, key: str, choice: str | None) -> "Answers":
        choices = {other: value for other, value in self.choices.items() if other != key}
        return Answers(choices if choice is None else choices | {key: choice}, self.files)


def steady_name(name: str) -> str:
    """A name without the date or week number that changes from one issue of a file to the next."""
    return _CHANGING.sub("", name).strip(" _-.").casefold()


def fingerprint(parts: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(parts).encode("utf-8", "replace")).hexdigest()[:16]


def _record(layout: str) -> Path:
    return data_folder() / "answers" / f"{layout}.json"


def remember(layout: str, path: Path, answers: Answers) -> None:
    """Raises OSError. No answers at all forgets the layout."""
    record = _record(layout)
    if answers == Answers():
        record.unlink(missing_ok=True)
        return
    record.parent.mkdir(parents=True, exist_ok=True)
    content = {
        "format": ANSWERS_VERSION,
        "file": str(path.resolve()),
        "files": [str(file.resolve()) for file in answers.files],
        "choices": dict(answers.choices),
    }
    with replacing(record) as file:
        file.write(json.dumps(content, indent=1).encode())


def recall(layout: str, path: Path) -> Answers:
    """A record that is damaged, or from a later release, counts as none: the questions are then asked again."""
    try:
        content = json.loads(_record(layout).read_bytes())
        if content["format"] > ANSWERS_VERSION:
            return Answers()
        files = tuple(_companion(Path(file), Path(content["file"]), path.resolve()) for file in content["files"])
        return Answers({str(key): str(choice) for key, choice in content["choices"].items()}, files)
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return Answers()


def _companion(file: Path, then: Path, now: Path) -> Path:
    """Where a file that went with `then` is, for `now`: beside it, with the same new date in its name."""
    name = file.name
    for old, new in zip(_CHANGING.finditer(then.stem), _CHANGING.finditer(now.stem), strict=False):
        name = name.replace(old[0], new[0])
    folders = (now.parent, file.parent) if file.parent == then.parent else (file.parent,)
    candidates = (folder / each for each in (name, file.name) for folder in folders)
    return next((candidate for candidate in candidates if candidate.exists()), file)
