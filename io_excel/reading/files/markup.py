"""Streams a part of a zipped workbook through an XML parser."""

from collections.abc import Callable
from functools import lru_cache
from xml.parsers import expat
from zipfile import ZipFile

Attributes = dict[str, str]


@lru_cache(maxsize=512)
def local(name: str) -> str:
    """A tag without its prefix, which differs from writer to writer."""
    return name.rpartition(":")[2]


def stream(
    archive: ZipFile,
    part: str,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
    on_bytes: Callable[[int], None] | None = None,
) -> None:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    parser.StartDoctypeDeclHandler = no_entities
    with archive.open(part) as source:
        while chunk := source.read(1 << 18):
            parser.Parse(chunk, False)
            if on_bytes:
                on_bytes(len(chunk))
    parser.Parse(b"", True)


def no_entities(*declaration: object) -> None:
    raise ValueError("a workbook declares no XML entities")
