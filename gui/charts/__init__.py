"""The charts, on pyqtgraph."""

import PySide6.QtWidgets  # noqa: F401  (pyqtgraph takes whichever Qt is already loaded)
