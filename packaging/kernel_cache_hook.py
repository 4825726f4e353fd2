"""Runs as a frozen program starts.

numba ties a frozen program's cache to the bytes of its executable, so Lotline and lotline-cli would each throw away
what the other compiled. They get a folder each.
"""

import os
import sys
from pathlib import Path

from solver.folders import cache_folder

os.environ["NUMBA_CACHE_DIR"] = str(cache_folder() / "kernels" / Path(sys.executable).stem)
