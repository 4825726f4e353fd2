"""Runs Windows programs in the Wine prefix and on the display that build-windows.sh has set up."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

Found = TypeVar("Found")

DRIVE = Path(os.environ["WINEPREFIX"]) / "drive_c"
# Root may write anywhere, which would make a read-only folder no test at all.
_PLAIN_USER = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] if os.geteuid() == 0 else []


def require(holds: object, claim: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {claim}")
    print(f"ok: {claim}", flush=True)


def wait_for(look: Callable[[], Found], claim: str, seconds: float = 90) -> Found:
    deadline = time.monotonic() + seconds
    while not (found := look()) and time.monotonic() < deadline:
        time.sleep(0.1)
    require(found, claim)
    return found


def restart_wine() -> None:
    """Ends whatever runs in this prefix. The new server stays up, as Windows would."""
    subprocess.run(["wineserver", "-k"])
    subprocess.run(["wineserver", "-w"])
    subprocess.run([*_PLAIN_USER, "wineserver", "-p"], check=True)
    start("wineboot").wait()


def start(*words: str | Path, output: int = subprocess.DEVNULL) -> subprocess.Popen[bytes]:
    windows_words = ["C:\\" + "\\".join(w.relative_to(DRIVE).parts) if isinstance(w, Path) else w for w in words]
    command = [*_PLAIN_USER, "wine", *windows_words]
    return subprocess.Popen(command, cwd=DRIVE, stdin=subprocess.DEVNULL, stdout=output, stderr=output)


def run(*words: str | Path) -> tuple[int, str]:
    """The exit status and standard output."""
    process = start(*words, output=subprocess.PIPE)
    output, errors = process.communicate(timeout=240)
    print(errors.decode(errors="replace"), end="", file=sys.stderr)
    return process.returncode, output.decode(errors="replace")


def processes(folder: Path) -> dict[int, str]:
    """The command lines of the programs that run from `folder`, by process id."""
    place, found = "C:\\" + "\\".join(folder.relative_to(DRIVE).parts), {}
    for entry in Path("/proc").glob("[0-9]*/cmdline"):
        with suppress(OSError):
            if (line := entry.read_text(errors="replace")).startswith(place):
                found[int(entry.parent.name)] = line
    return found


def xdotool(*words: str) -> str:
    return subprocess.run(["xdotool", *words], capture_output=True, text=True).stdout.strip()


def windows(title: str = ".") -> list[str]:
    return xdotool("search", "--onlyvisible", "--name", title).split()


def press(window: str, key: str) -> None:
    xdotool("windowfocus", "--sync", window, "sleep", "0.5", "key", key)


def screenshot(path: Path) -> None:
    subprocess.run(["import", "-window", "root", path], check=True)
