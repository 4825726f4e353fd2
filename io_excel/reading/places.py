"""What a reading calls the places that values come from. It is known without loading the importer."""

from pathlib import Path

from io_excel.book import Reading

STOCK = "Stock"
"""Opening stock and Stock lots together."""
LABEL = "[Open work]"
ASSISTANT = "The answer in the import assistant"


def file_at(reading: Reading, place: str | None) -> Path | None:
    return reading.sheets.get((place or "").rpartition("!")[0])
