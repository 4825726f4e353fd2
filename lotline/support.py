"""The support bundle: what it takes to look into a fault on a PC that is offline."""

import io
import platform
import re
from collections.abc import Iterable, Mapping
from importlib import metadata
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from io_excel.book import Tables
from io_excel.export.sheet import table_sheet

_LIBRARIES = ("PySide6-Essentials", "pyqtgraph", "numpy", "ortools", "llvmlite", "openpyxl", "xlrd", "psutil")
_ENTRY = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d,\d{3}(?= )")
_FRAME = re.compile(r'  File "(?:.*[/\\])?([\w.-]+[/\\]\w+\.py)", (line \d+, in [\w<>]+)')
_ERROR = re.compile(r"[\w.]+(?:Error|Exception)(?=:|$)")


def support_bundle(facts: Mapping[str, str], logs: Iterable[Path], tables: Tables | None) -> bytes:
    """A zip file. With `tables`, the user has agreed to send plant data, so the log goes in whole too."""
    packed = io.BytesIO()
    lines = [f"{name}: {value}" for name, value in {**facts, **_computer()}.items()]
    with ZipFile(packed, "w", ZIP_DEFLATED) as bundle:
        for log in logs:
            try:
                text = log.read_text("utf-8", errors="replace")
            except FileNotFoundError:
                continue
            except OSError as error:
                lines.append(f"{log.name} could not be read: {error.strerror}")
            else:
                bundle.writestr(log.name, text if tables else _without_messages(text))
        if tables:
            from io_excel.export.workbook import workbook_bytes

            sheets = (table_sheet(name, table.headers, table.rows) for name, table in tables.items())
            bundle.writestr("plant.xlsx", workbook_bytes(sheets))
        bundle.writestr("about.txt", "\n".join(lines) + "\n")
    return packed.getvalue()


def _without_messages(log: str) -> str:
    """When, where in the program and what kind of error. A message may quote products, and a path names its user."""
    kept = []
    for line in log.splitlines():
        if frame := _FRAME.match(line):
            kept.append(f"  {frame[1]}, {frame[2]}")
        elif found := _ENTRY.match(line) or _ERROR.match(line):
            kept.append(found[0])
    return "\n".join(kept) + "\n"


def _computer() -> dict[str, str]:
    import psutil

    memory = psutil.virtual_memory()
    facts = {
        "System": platform.platform(),
        "Processor": platform.processor() or platform.machine(),
        "Cores": f"{psutil.cpu_count(logical=False)} physical, {psutil.cpu_count()} logical",
        "Memory": f"{memory.total / 2**30:.1f} GB, {memory.available / 2**30:.1f} GB free",
        "Python": platform.python_version(),
    }
    for library in _LIBRARIES:
        try:
            facts[library] = metadata.version(library)
        except metadata.PackageNotFoundError:
            facts[library] = "as built with this version of Lotline"
    return facts
