"""Sets up .venv, then runs Lotline from this checkout. Needs only Python 3.11 or later.

python run.py [ARGUMENTS]       open the window, or run one of lotline's commands
python run.py test [ARGUMENTS]  run the tests
python run.py lint              run ruff, mypy and import-linter
python run.py build             build the program; on Windows, also its installer and portable zip
"""

import ctypes
import hashlib
import importlib.util
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

from main import COMMANDS, has_display
from resources import examples

ROOT = Path(__file__).resolve().parent

COMPILE_KERNELS = "from solver.best.native.warmup import set_up_checkout; set_up_checkout()"
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
QT_DISPLAY_LIBRARIES = {
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"Lotline needs Python 3.11 or later. This is {sys.version.split()[0]}.")
    command, rest = arguments[0] if arguments else "", arguments[1:]
    if command == "test":
        install_qt_libraries(QT_LIBRARIES)
        if sys.platform == "win32":  # without a screen, Qt has only the fonts of this folder
            os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))
        python = project_python("test")
        return call(python, "-c", COMPILE_KERNELS, cwd=ROOT) or call(python, "-m", "pytest", *rest, cwd=ROOT)
    if command == "lint":
        return lint(project_python("test", "lint"))
    if command == "build":
        if sys.version_info >= (3, 13):
            sys.exit("The build needs Python 3.11 or 3.12, because it pins numpy 2.0.2.")
        pins = ROOT / "packaging" / "windows-requirements.txt"
        python = environment(ROOT / "build" / "venv")
        install(python, "build", pins, "--no-deps", "-r", str(pins))
        return call(python, ROOT / "packaging" / "build.py", *rest, cwd=ROOT)
    if has_display():
        if command not in COMMANDS:
            install_qt_libraries(QT_LIBRARIES | QT_DISPLAY_LIBRARIES)
    elif not arguments:
        example, plan = examples()[0], ROOT / "example-plan.xlsx"
        print(f"There is no display for the window, so this solves the example '{example.title}'.", file=sys.stderr)
        arguments = ["solve", str(example.path), "--out", str(plan), "--time-limit", "30", "--gap", "1"]
    python = project_python()
    call(python, "-c", COMPILE_KERNELS, cwd=ROOT)  # if this fails, a solve compiles for itself
    return call(python, ROOT / "main.py", *arguments)


def lint(python: Path) -> int:
    checks = (("ruff", "check"), ("ruff", "format", "--check"), ("mypy",), ("lint-imports",))
    return max(abs(call(python.with_name(tool), *words, cwd=ROOT)) for tool, *words in checks)


def project_python(*extras: str) -> Path:
    python = environment(ROOT / ".venv")
    wanted = f"[{','.join(extras)}]" if extras else ""
    install(python, "-".join(("lotline", *extras)), ROOT / "pyproject.toml", "--editable", f".{wanted}")
    return python


def environment(folder: Path) -> Path:
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists() or not python.with_stem("pip").exists():
        if importlib.util.find_spec("ensurepip") is None:
            install_debian_packages([f"python3.{sys.version_info.minor}-venv"])
        print(f"Setting up {folder}", file=sys.stderr)
        if subprocess.run([sys.executable, "-m", "venv", "--clear", folder]).returncode:
            sys.exit(f"{folder} could not be set up; the reasons are above.")
    return python


def install(python: Path, name: str, source: Path, *pip_arguments: str) -> None:
    """Only when `source` has changed since the last time, so that later starts need no network."""
    stamp, digest = python.parent.parent / f"{name}.installed", hashlib.sha256(source.read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text() == digest:
        return
    print("Installing Python packages. This takes a minute or two, once.", file=sys.stderr)
    pip = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *pip_arguments]
    if subprocess.run(pip, cwd=ROOT, stdout=sys.stderr).returncode:
        sys.exit("pip could not install the packages; its reasons are above.")
    stamp.write_text(digest)


def install_qt_libraries(libraries: dict[str, str]) -> None:
    if sys.platform != "linux":
        return
    missing = [package for library, package in libraries.items() if not loads(library)]
    if not any(Path("/usr/share/fonts").rglob("*.[ot]tf")):
        missing.append("fonts-dejavu-core")
    if missing:
        install_debian_packages(missing)


def loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def install_debian_packages(packages: list[str]) -> None:
    """As root, or through a sudo that asks for no password. Otherwise says what to run."""
    names = " ".join(packages)
    if not shutil.which("apt-get"):
        sys.exit(f"Install this system's equivalents of the Debian packages {names}, then try again.")
    sudo = [] if sys.platform == "win32" or os.geteuid() == 0 else ["sudo", "-n"]
    if not sudo or (shutil.which("sudo") and subprocess.run([*sudo, "true"], capture_output=True).returncode == 0):
        print(f"Installing {names}", file=sys.stderr)
        apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
        subprocess.run([*apt, "update"], stdout=sys.stderr)
        installed = subprocess.run([*apt, "install", "-y", "--no-install-recommends", *packages], stdout=sys.stderr)
        if installed.returncode == 0:
            return
    remedy = f"sudo apt-get update && sudo apt-get install -y {names}"
    sys.exit(f"System packages are missing. Run this, then try again:\n  {remedy}")


def call(*words: str | Path, cwd: Path | None = None) -> int:
    """Ctrl+C reaches the child too, which decides what it means."""
    sys.stdout.flush()
    before = signal.signal(signal.SIGINT, lambda *_: None)
    try:
        return subprocess.run(words, cwd=cwd).returncode
    finally:
        signal.signal(signal.SIGINT, before)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
