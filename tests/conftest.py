import logging
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# One cache for all tests, so that the kernels compile once even without run.py.
os.environ.setdefault("LOTLINE_KERNELS", str(ROOT / ".pytest_cache" / "kernels"))


@pytest.fixture(autouse=True)
def user_folder(tmp_path_factory, monkeypatch):
    """Keeps every test out of the real user's folders."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("LOTLINE_HOME", str(folder))
    return folder


@pytest.fixture(autouse=True)
def false_bounds():
    """Fails any test in which a plan beats a bound. One that means it to clears this list."""
    found, log, handler = [], logging.getLogger("solver.scoreboard"), logging.Handler(logging.ERROR)
    handler.emit = lambda record: found.append(record.getMessage())
    log.addHandler(handler)
    yield found
    log.removeHandler(handler)
    assert not found


@pytest.fixture(scope="session")
def shared():
    """The reference material beside the checkout; a test that needs it skips where it is absent."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("../shared is absent")
    return folder
