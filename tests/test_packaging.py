"""Runs build.spec with stand-ins for PyInstaller's classes, and compares what it would ship with the source."""

import ast
import json
import re
import runpy
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import files, requires
from pathlib import Path
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement

import main
import resources
from solver.best.native import kernel_file
from tests.conftest import ROOT

PACKAGES = ("gui", "lotline", "io_excel", "resources", "solver")
SOURCES = [ROOT / "main.py", *(path for package in PACKAGES for path in (ROOT / package).rglob("*.py"))]
SOURCES = [path for path in SOURCES if path.parent.name != "kernels"]


@pytest.fixture(scope="module")
def spec(tmp_path_factory):
    def analysis(scripts, **options):
        return SimpleNamespace(scripts=scripts, pure=[], binaries=[], datas=[], options=options)

    def record(*contents, **options):
        return SimpleNamespace(contents=contents, **options)

    given = {"SPECPATH": str(ROOT), "workpath": str(tmp_path_factory.mktemp("work"))}
    given |= {"Analysis": analysis, "PYZ": record, "EXE": record, "COLLECT": record}
    names = runpy.run_path(str(ROOT / "build.spec"), given)
    return SimpleNamespace(**names["analysis"].options, programs=names["programs"], unused_files=names["unused_files"])


def imported_names(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


def package_name(requirement):
    return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")


def test_there_is_a_windowed_program_and_a_console_one_without_upx(spec):
    programs = [(program.name, program.console, program.upx) for program in spec.programs]
    assert programs == [("Lotline", False, False), ("lotline-cli", True, False)]


def test_every_resource_lands_where_the_program_looks_for_it(spec):
    shipped = {Path(folder, Path(source).name) for source, folder in spec.datas}
    needed = [resources.ICON, *(example.path for example in resources.examples())]
    assert {path.relative_to(ROOT) for path in needed} <= shipped
    pictures = re.findall(r"!\[.*?\]\((.*?)\)", resources.guide().read_text(encoding="utf-8"))
    assert pictures and {Path("resources/docs", name) for name in ("guide.md", *pictures)} <= shipped


def test_every_module_is_shipped_and_none_imports_what_is_left_out(spec):
    own = set(map(module_name, SOURCES))
    assert own - set(spec.hiddenimports) == {"main", "resources", "resources.make_examples"}
    used = {name for path in SOURCES for name in imported_names(path)}
    used.remove("solver.best.native.kernels.compiler.object_code")  # never reached in a frozen program
    assert not [name for name in used for left_out in spec.excludes if f"{name}.".startswith(f"{left_out}.")]


def test_the_window_and_the_solver_libraries_load_without_what_is_left_out(spec):
    code = """if True:
        import importlib, json, sys
        left_out, shipped = json.load(sys.stdin)
        sys.modules.update(dict.fromkeys(left_out))
        import PySide6.QtWidgets
        for name in shipped:
            importlib.import_module(name)
        from solver.model.linear import Model
        model = Model()
        model.row([(model.variable(cost=2, integer=True), 1)], lower=1.5)
        print(round(model.solve().objective))
    """
    lists = json.dumps([spec.excludes, spec.hiddenimports])
    done = subprocess.run([sys.executable, "-c", code], input=lists, cwd=ROOT, capture_output=True, text=True)
    assert "4" in done.stdout.split(), done.stderr


def test_the_window_opens_before_the_file_and_solver_libraries_are_loaded():
    code = "import sys, gui.application; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True).stdout.split()
    assert "gui.window" in loaded
    assert not {"openpyxl", "xlrd", "ortools", "numba"} & set(loaded)


def test_pyqtgraph_takes_from_qt_only_what_it_uses():
    code = """if True:
        import gui.application
        from pyqtgraph.Qt import QtWidgets as mirror
        from PySide6 import QtWidgets
        print("QWizard" in vars(mirror), mirror.QWizard is QtWidgets.QWizard, "QDial" in dir(QtWidgets))
    """
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout.split() == ["False", "True", "True"], done.stderr


def test_the_start_up_hook_reads_the_archive_and_still_imports_from_a_zip(tmp_path):
    code = """if True:
        import runpy, sys, types, zipfile
        archive = sys.modules["pyimod01_archive"] = types.ModuleType("pyimod01_archive")
        hook = runpy.run_path(sys.argv[1])
        with zipfile.ZipFile("library.zip", "w") as library:
            library.writestr("packed/__init__.py", "")
            library.writestr("packed/inner.py", "print('imported')")
        sys.path.append("library.zip")
        import packed.inner
        for _ in range(2):
            with archive.open("library.zip", "rb") as file:
                file.seek(0)
                print(file.read(2).decode())
    """
    command = [sys.executable, "-c", code, ROOT / "packaging" / "read_archive_once.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.split() == ["imported", "PK", "PK"], done.stderr


def test_what_the_solver_s_native_code_imports_is_named(spec):
    """PyInstaller cannot see such imports. They are the extension modules that come with loading the solver."""
    code = """if True:
        import sys
        from solver.processes.runtime import load_cpp_runtime
        load_cpp_runtime()
        from ortools.math_opt import result_pb2
        before = set(sys.modules)
        from ortools.math_opt.core.python import solver
        new = set(sys.modules) - before - {solver.__name__}
        print(*(name for name in new if str(getattr(sys.modules[name], "__file__", "")).endswith((".so", ".pyd"))))
    """
    native = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True).stdout.split()
    assert native and set(native) <= set(spec.hiddenimports)


def test_the_kernels_are_shipped_compiled(spec):
    (source,) = (source for source, folder in spec.datas if folder == "solver/best/native")
    assert Path(source).read_bytes()[32:] == kernel_file.read()


def test_trimming_qt_keeps_what_the_window_needs(spec):
    plugins = ("platforms/qwindows", "styles/qmodernwindowsstyle", "imageformats/qsvg", "iconengines/qsvgicon")
    needed = [*(f"plugins/{name}" for name in plugins), "Qt6Widgets", "Qt6Svg", "Qt6PrintSupport", "Qt6OpenGL"]
    assert not [name for name in needed if spec.unused_files.search(f"PySide6/{name}.dll")]
    assert spec.unused_files.search("PySide6/opengl32sw.dll")


def test_every_dependency_is_pinned_for_windows_and_so_gets_its_notice():
    shipped = set(map(package_name, runpy.run_path(str(ROOT / "packaging" / "papers.py"))["shipped_packages"]()))
    direct = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    indirect = [each for name in shipped for each in requires(name) or () if "extra ==" not in each]
    assert set(map(package_name, [*direct, *indirect])) - shipped == {"pandas"}


def test_numba_and_llvmlite_are_held_to_the_minor_releases_that_the_loader_is_tried_with():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    pins = (ROOT / "packaging" / "windows-requirements.txt").read_text(encoding="utf-8")
    for table in (project["project"], project["tool"]["hatch"]["build"]["targets"]["wheel"]["hooks"]["custom"]):
        allowed = {each.name: each.specifier for each in map(Requirement, table["dependencies"])}
        for name in ("numba", "llvmlite"):
            pin, minor = re.search(rf"{name}==(0\.(\d+)\S*)", pins).groups()
            assert pin in allowed[name] and f"0.{int(minor) + 1}" not in allowed[name]


def test_every_library_that_or_tools_brings_has_its_notice():
    notices = runpy.run_path(str(ROOT / "packaging" / "papers.py"))["kept_licences"]()
    titles = " ".join(re.findall(r"^-{79}\n(.+)\n-{79}$", notices["Within-OR-Tools"], re.MULTILINE)).lower()
    called = {"absl": "abseil", "bz": "bzip2", "z": "zlib", "protobuf": "protocol buffers", "re": "re2"}
    libraries = {path.name.lower() for path in files("ortools") if path.parent.name == ".libs"}
    names = {re.match(r"(?:lib)?(osi|c[bl][cp]|[a-z]+)", library)[1] for library in libraries} - {"ortools"}
    assert "highs" in names and not [name for name in names if called.get(name, name) not in titles]
    assert all(holder in notices["Within-OR-Tools"] for holder in ("HiGHS\n\nPermission", "The RE2 Authors"))
    assert all(name in notices["Within-Qt"] for name in ("PCRE2", "HarfBuzz", "The FreeType Project LICENSE", "libpng"))


@pytest.mark.skipif(not shutil.which("makensis"), reason="NSIS is absent")
def test_the_installer_compiles_and_asks_for_the_same_windows_as_the_program(tmp_path):
    (tmp_path / "Lotline").mkdir()
    (tmp_path / "Lotline" / "Lotline.exe").touch()
    names = {"VERSION": "1.0.0", "PROGRAM": tmp_path / "Lotline", "INSTALLER": tmp_path / "install.exe"}
    defines = [f"-D{name}={value}" for name, value in (names | {"ICON": ROOT / "resources" / "lotline.ico"}).items()]
    script = ROOT / "packaging" / "installer.nsi"
    done = subprocess.run(["makensis", "-V2", "-WX", *defines, script], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert re.findall(r"AtLeastBuild} (\d+)", script.read_text(encoding="utf-8")) == [str(main.OLDEST_WINDOWS_BUILD)]
