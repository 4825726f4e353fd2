"""Compiles the kernels to one object file for any PC, which runs without numba."""

import platform
from typing import Any

import llvmlite.binding as llvm
from numba import types

from solver.best.native.kernels import primal_dual, search, setups, subproblems
from solver.best.native.kernels.decorators import kernel
from solver.best.native.kernels.memory import reader
from solver.best.native.records import ENTRIES

_CPU = "x86-64-v2" if platform.machine().lower() in ("x86_64", "amd64") else ""
"""SSE4.2, which PCs have had since 2011."""


def object_code() -> bytes:
    """It has a function `lotline_<name>(result, error, arguments)` for each of `ENTRIES`."""
    whole = None
    for name, sample in ENTRIES.items():
        module = _module(
            name, (vars(search) | vars(setups) | vars(subproblems) | vars(primal_dual))[name], reader(sample)
        )
        if whole is None:
            whole = module
        else:
            whole.link_in(module)
    target = llvm.Target.from_triple(llvm.get_process_triple())
    machine = target.create_target_machine(cpu=_CPU, opt=3, reloc="static", codemodel="jitdefault", jit=True)
    return bytes(machine.emit_object(whole))


def _module(name: str, function: Any, read: Any) -> Any:
    entry: Any = kernel(lambda address: function(*read(address)) + 0.0)
    entry.compile((types.int64,))
    (compiled,) = entry.overloads.values()
    module = llvm.parse_assembly(compiled.library.get_llvm_str())
    for each in (*module.functions, *module.global_variables):
        if each.name == compiled.fndesc.mangled_name:
            each.name = f"lotline_{name}"
        elif not each.is_declaration and not each.name.startswith("llvm."):
            each.linkage = "internal"
    return module
