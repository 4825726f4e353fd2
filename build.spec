# PyInstaller: one folder in which the windowed Lotline and the console lotline-cli share their libraries.
# Build with `python run.py build`. tests/test_packaging.py checks these lists against the source.
# ruff: noqa: F821  (PyInstaller supplies SPECPATH, workpath, Analysis, PYZ, EXE and COLLECT)

import re
import runpy
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(SPECPATH)
WINDOWS = sys.platform == "win32"
VERSION = runpy.run_path(str(ROOT / "resources" / "__init__.py"))["VERSION"]
ORTOOLS, QT = (Path(find_spec(package).origin).parent for package in ("ortools", "PySide6"))


def module_name(path, top):
    return ".".join(path.relative_to(top).with_suffix("").parts).removesuffix(".__init__")


def files(folder, target):
    code = (".py", ".pyc", ".kernels")  # a checkout may hold the kernels of another platform
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file() and path.suffix not in code)
    return [(str(path), str(target / path.parent.relative_to(folder))) for path in paths]


own_modules = [
    module_name(path, ROOT) for top in ("gui", "lotline", "io_excel", "solver") for path in (ROOT / top).rglob("*.py")
]
own_modules = [name for name in own_modules if not name.startswith("solver.best.native.kernels")]
# MathOpt's native code imports these by name.
ortools_modules = [
    *(module_name(path, ORTOOLS.parent) for path in (ORTOOLS / "math_opt").rglob("*_pb2.py")),
    "ortools.util.python.pybind_solve_interrupter",
    "pybind11_abseil.status",
]
data = [
    entry
    for folder in ("gui", "lotline", "io_excel", "resources", "solver")
    for entry in files(ROOT / folder, Path(folder))
]
sys.path.insert(0, str(ROOT))
kernels = import_module("solver.best.native.warmup").ship_kernels(Path(workpath))
data += [(str(kernels), "solver/best/native")]
data += files(ROOT / "docs", Path("resources/docs"))

unused_modules = [
    *("pandas", "scipy", "matplotlib", "PIL", "lxml", "h5py", "cupy", "yaml", "IPython", "tkinter", "sqlite3"),
    *("ssl", "_ssl", "_hashlib", "pytest", "hypothesis", "setuptools", "pkg_resources", "pygments", "markdown_it"),
    *("numba", "solver.best.native.kernels", "numpy.f2py", "numpy.distutils"),
    *("pyqtgraph.examples", "pyqtgraph.opengl", "pyqtgraph.jupyter", "pyqtgraph.flowchart", "pyqtgraph.canvas"),
    *(f"PySide6.Qt{name}" for name in ("Network", "Qml", "Quick", "Sql", "Xml", "UiTools", "Designer", "Help")),
]
unused_files = re.compile(
    r"opengl32sw|PySide6/(Qt/)?translations/|Qt6(Network|Qml|Quick|Pdf|VirtualKeyboard)|qdirect2d"
    r"|plugins/(generic|networkinformation|tls)/|virtualkeyboard|imageformats/(lib)?q(?!svg|ico\b)"
)

# OR-Tools loads its own libraries by path, where no analysis sees them.
libraries = [(str(path), "ortools/.libs") for path in sorted((ORTOOLS / ".libs").glob("*.dll"))]
analysis = Analysis(
    [str(ROOT / "main.py")],
    pathex=[str(ROOT)],
    binaries=libraries,
    datas=data,
    hiddenimports=[*own_modules, *ortools_modules],
    excludes=unused_modules,
    runtime_hooks=[str(ROOT / "packaging" / "read_archive_once.py")],
)

# OR-Tools ships no C++ runtime and crashes on an old one, so Qt's goes where every library finds it first.
runtime = {path.name: path for pattern in ("msvcp140*.dll", "vcruntime140*.dll") for path in QT.glob(pattern)}
shipped = [
    (target, source, kind)
    for target, source, kind in [*analysis.binaries, *analysis.datas]
    if target.lower() not in runtime and not unused_files.search(Path(target).as_posix())
]
shipped += [(name, str(path), "BINARY") for name, path in runtime.items()]


def version_details(name, description):
    numbers = (*map(int, VERSION.split(".")), 0)
    texts = {"ProductName": "Lotline", "FileDescription": description, "OriginalFilename": f"{name}.exe"}
    texts |= {"ProductVersion": VERSION, "FileVersion": VERSION, "InternalName": name}
    table = ", ".join(f"StringStruct({key!r}, {text!r})" for key, text in texts.items())
    path = Path(workpath) / f"{name}-version.txt"
    path.write_text(
        f"VSVersionInfo(ffi=FixedFileInfo(filevers={numbers}, prodvers={numbers}), kids=["
        f"StringFileInfo([StringTable('040904B0', [{table}])]), VarFileInfo([VarStruct('Translation', [1033, 1200])])])"
    )
    return str(path)


archive = PYZ(analysis.pure)
programs = [
    EXE(
        archive,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        icon=str(ROOT / "resources" / "lotline.ico") if WINDOWS else None,
        version=version_details(name, description) if WINDOWS else None,
        contents_directory="lotline-runtime",
        upx=False,
    )
    for name, description, console in (("Lotline", "Lotline", False), ("lotline-cli", "Lotline command line", True))
]
COLLECT(*programs, shipped, name="Lotline", upx=False)
