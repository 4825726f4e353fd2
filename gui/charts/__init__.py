"""The charts, on pyqtgraph."""

import sys
from functools import partial
from types import ModuleType

from PySide6 import QtCore, QtGui, QtWidgets


def _load_pyqtgraph() -> None:
    """PySide builds a class when it is first named, and pyqtgraph names them all to copy them to modules of its own.

    So it is shown none to copy, and its modules fetch each as it is used. It takes whichever Qt is already loaded.
    """
    listings = {module: vars(module).get("__dir__") for module in (QtCore, QtGui, QtWidgets)}
    for module in listings:
        mirror = ModuleType(module.__name__.replace("PySide6", "pyqtgraph.Qt"))
        vars(mirror)["__getattr__"] = partial(_fetch, module, mirror)
        sys.modules.setdefault(mirror.__name__, mirror)
        vars(module)["__dir__"] = list
    try:
        import pyqtgraph  # noqa: F401
    finally:
        for module, listing in listings.items():
            del vars(module)["__dir__"]
            vars(module).update({"__dir__": listing} if listing else {})


def _fetch(module: ModuleType, mirror: ModuleType, name: str) -> object:
    return vars(mirror).setdefault(name, getattr(module, name))


_load_pyqtgraph()
