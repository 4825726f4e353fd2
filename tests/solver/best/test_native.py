"""What the loader takes on trust from numba: the object file's needs, and that no kernel leaves its arrays."""

import copy
import importlib
import platform
import re
import struct
from itertools import islice

import numpy as np
import pytest
from numba.core.dispatcher import Dispatcher

from solver import evaluate
from solver.best.bounds.lagrangian import lagrangian_bounds
from solver.best.bounds.location.first_order import FirstOrderLp
from solver.best.bounds.location.model import LocationModel
from solver.best.native import kernel_file, loader
from solver.best.native.records import ENTRIES
from tests.solver.best.cases import annealed, constructed, tiny, too_large_to_prove, with_random_locks
from tests.solver.best.test_floor_rules import prepared
from tests.solver.best.test_search import prepared as with_locks
from tests.solver.best.test_setup_search import on_one_strict_line, searched
from tests.solver.plants import longer_problem, random_timed_problem

PAGE = 4096
SAVED_ON_WINDOWS = 10 * 16 + 8 * 8 + 32
"""At most this much more of a frame holds its vector and general registers, and the room for a callee's."""


@pytest.fixture
def code():
    """llvmlite makes an ELF file on Windows too."""
    content = kernel_file.read()
    if not content.startswith(b"\x7fELF") or platform.machine().lower() not in ("x86_64", "amd64"):
        pytest.skip("Lotline is not built for this system")
    return content


def outside_symbols(code):
    (start,), (count,) = struct.unpack_from("Q", code, 40), struct.unpack_from("H", code, 60)
    sections = list(struct.iter_unpack("2I4Q2I2Q", code[start : start + 64 * count]))
    ((*_, offset, size, names, _, _, _),) = (section for section in sections if section[1] == 2)
    texts = code[sections[names][4] :]
    symbols = struct.iter_unpack("I2BH2Q", code[offset : offset + size])
    return {texts[name:].partition(b"\0")[0].decode() for name, _, _, section, *_ in symbols if name and not section}


def test_the_kernels_need_only_what_the_loader_supplies(code):
    """LLVM ends the process over any other symbol, such as one of numba's own."""
    assert {"log"} <= outside_symbols(code) <= set(loader._FROM_THE_C_LIBRARY)


def test_no_stack_frame_is_as_large_as_a_page(code):
    """Windows would want `__chkstk` called for it, which the loader does not supply."""
    frames = [int.from_bytes(size, "little") for size in re.findall(rb"(?s)\x48\x81\xec(....)", code)]  # sub rsp, size
    assert max(frames) + SAVED_ON_WINDOWS < PAGE


def test_a_missing_entry_is_named_and_not_called(monkeypatch):
    monkeypatch.setitem(ENTRIES, "unheard_of", ())
    with pytest.raises(OSError, match="lack unheard_of"):
        loader.load.__wrapped__()


def copy_record(target, source):
    for name in target.dtype.names:
        target[name] = source[name]


def with_named_fields(value):
    if isinstance(value, tuple):
        return type(value)(*map(with_named_fields, value))
    return value.view(np.recarray) if isinstance(value, np.ndarray) and value.dtype.names else value


@pytest.fixture
def checked(monkeypatch):
    """Runs each call as plain Python too, where numpy checks every index. Compiling with checks takes a minute."""
    kernels, called, compiled = {}, set(), loader.call
    plain = {"by_reference": lambda arrays: arrays, "copy_record": copy_record}
    for path in kernel_file.SHIPPED.glob("kernels/*.py"):
        for name, value in vars(module := importlib.import_module(f"solver.best.native.kernels.{path.stem}")).items():
            if isinstance(value, Dispatcher) or name in plain:
                kernels[module, name] = plain.get(name) or value.py_func
    for (module, name), function in kernels.items():
        monkeypatch.setattr(module, name, function)
    entries = {name: function for (_, name), function in kernels.items() if name in ENTRIES}

    def call(name, *arguments):
        with np.errstate(all="ignore"):
            expected = entries[name](*map(with_named_fields, copy.deepcopy(arguments)))
        called.add(name)
        result = compiled(name, *arguments)
        assert result == pytest.approx(float(expected), rel=1e-4, abs=1e-6), name
        return result

    monkeypatch.setattr(loader, "call", call)
    return called


def test_no_kernel_reaches_outside_its_arrays(checked):
    plants = [tiny(seed, True)[0] for seed in range(2)]
    plants += [prepared(problem(seed)) for problem in (longer_problem, random_timed_problem) for seed in range(3)]
    for plant in plants:
        annealed(plant, constructed(plant), 15)
    problem = too_large_to_prove()
    start = with_random_locks(constructed(prepared(problem)).plan, 0)
    annealed(with_locks(problem, start), evaluate(problem, start), 10)
    plant = prepared(on_one_strict_line(0))
    first = constructed(plant)
    searched(plant, first, [0.3], moves=20)
    list(islice(lagrangian_bounds(plant, first, 60), 1))
    lp = FirstOrderLp(LocationModel(plant, first).lp, first.cost)
    lp.improve(3, 1.0)
    lp.bound()
    assert checked == set(ENTRIES)
