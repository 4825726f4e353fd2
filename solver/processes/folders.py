"""Where Lotline keeps a user's own files. LOTLINE_HOME moves them all into one folder."""

import os
from pathlib import Path

import platformdirs


def data_folder() -> Path:
    """Settings, logs, remembered answers and unsaved work. It may not exist yet."""
    home = os.environ.get("LOTLINE_HOME")
    return Path(home) if home else platformdirs.user_data_path("Lotline", appauthor=False)


def cache_folder() -> Path:
    """What can be made again. It may not exist yet."""
    home = os.environ.get("LOTLINE_HOME")
    return Path(home) / "cache" if home else platformdirs.user_cache_path("Lotline", appauthor=False)
