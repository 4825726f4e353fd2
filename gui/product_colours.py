"""The export's product colours, for Qt."""

from functools import lru_cache

from PySide6.QtGui import QColor

from io_excel.colours import product_colour


@lru_cache(maxsize=4096)
def product_fill(product: int) -> QColor:
    return QColor(product_colour(product))
