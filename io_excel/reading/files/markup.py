"""Streams a part of a zipped workbook through an XML parser."""

from collections.abc import Callable
from functools import lru_cache
from xml.parsers import expat
from zipfile import ZipFile

Attributes = dict[str, str]
OnStart = Callable[[str, Attributes], None]
OnText = Callable[[str], None] | None
OnBytes = Callable[[int], None] | None


@lru_cache(maxsize=512)
def local(name: str) -> str:
    """A tag without its prefix, which differs from writer to writer."""
    return name.rpartition(":")[2]


def new_parser(start: OnStart, end: OnText, text: OnText, encoding: str | None = None) -> expat.XMLParserType:
    parser = expat.ParserCreate(encoding)
    parser.buffer_text, parser.StartDoctypeDeclHandler = True, _no_entities
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    return parser


def stream(
    archive: ZipFile, part: str, start: OnStart, end: OnText = None, text: OnText = None, on_bytes: OnBytes = None
) -> None:
    parser = new_parser(start, end, text)
    with archive.open(part) as source:
        while chunk := source.read(1 << 18):
            parser.Parse(chunk, False)
            if on_bytes:
                on_bytes(len(chunk))
    parser.Parse(b"", True)


def by_bytes(progress: Callable[[float, str], None], name: str, total: int) -> Callable[[int], None]:
    done = 0

    def advance(size: int) -> None:
        nonlocal done
        done += size
        progress(done / total, f"Reading {name}")

    return advance


def _no_entities(*declaration: object) -> None:
    raise ValueError("a workbook declares no XML entities")
