"""Builds dist/Lotline/ and, from a Windows build, the installer and the portable zip.

    build.py [freeze | pack]

`freeze` needs the Python that is to be frozen. `pack` needs only makensis, so it can run outside Wine.
"""

import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = ROOT / "dist" / "Lotline"
VERSION: str = runpy.run_path(str(ROOT / "resources" / "__init__.py"))["VERSION"]
INSTALLER = ROOT / "dist" / f"Lotline-{VERSION}-setup.exe"
PORTABLE = ROOT / "dist" / f"Lotline-{VERSION}-portable.zip"
LARGEST_INSTALLER = 120_000_000


def freeze() -> None:
    from papers import guide_page, third_party_notices

    places = ("--distpath", str(PROGRAM.parent), "--workpath", str(ROOT / "build" / sys.platform))
    command = [sys.executable, "-m", "PyInstaller", "--noconfirm", *places, str(ROOT / "build.spec")]
    # Every start would unpack the modules, and the installer packs them anyway.
    subprocess.run(command, check=True, env=os.environ | {"PYINSTALLER_ZLIB_COMPRESSION_LEVEL": "0"})
    (PROGRAM / "Guide.html").write_text(guide_page(), encoding="utf-8")
    (PROGRAM / "Third-party notices.txt").write_text(third_party_notices(), encoding="utf-8")


def pack() -> None:
    INSTALLER.unlink(missing_ok=True)
    names = {"VERSION": VERSION, "PROGRAM": PROGRAM, "INSTALLER": INSTALLER, "ICON": ROOT / "resources" / "lotline.ico"}
    defines = [f"-D{name}={value}" for name, value in names.items()]
    with (
        subprocess.Popen([_makensis(), "-V2", "-WX", *defines, str(ROOT / "packaging" / "installer.nsi")]) as installer,
        ZipFile(PORTABLE, "w", ZIP_DEFLATED) as portable,
    ):
        for path in sorted(PROGRAM.rglob("*")):
            portable.write(path, path.relative_to(PROGRAM.parent))
    if installer.returncode:
        sys.exit("makensis failed.")
    for path in (INSTALLER, PORTABLE):
        print(f"{path.relative_to(ROOT)}: {path.stat().st_size / 1e6:.1f} MB")
    if INSTALLER.stat().st_size > LARGEST_INSTALLER:
        sys.exit(f"The installer is over {LARGEST_INSTALLER / 1e6:.0f} MB.")


def _makensis() -> str:
    usual = Path(os.environ.get("PROGRAMFILES(X86)", "")) / "NSIS"
    return (
        shutil.which("makensis") or shutil.which("makensis", path=usual) or sys.exit("Install NSIS 3, then try again.")
    )


if __name__ == "__main__":
    for name in sys.argv[1:] or (["freeze", "pack"] if sys.platform == "win32" else ["freeze"]):
        {"freeze": freeze, "pack": pack}[name]()
