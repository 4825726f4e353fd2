"""Compiles the kernels ahead of their first use, and keeps them in the user's cache."""

import hashlib
import os
import sys
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

from solver.evaluation import evaluate
from solver.folders import cache_folder
from solver.locks import Locks
from solver.problem import Changeovers, Line, Problem, Product, Rate
from solver.supply import empty_plan
from solver.workers import Link, WorkerPool

_CACHE_ROOT = os.environ.get("NUMBA_CACHE_DIR")


@cache
def kernel_folder() -> Path:
    """One folder for each state of the code, because numba does not notice a change in a kernel that another calls."""
    if getattr(sys, "frozen", False):
        files = [Path(sys.executable)]
    else:
        here = Path(__file__).parent
        files = [*sorted(here.glob("anneal/*.py")), here / "lagrangian_kernel.py", here / "compiled.py"]
    marks = [sys.version, sys.prefix, *(f"{file} {file.stat().st_mtime_ns} {file.stat().st_size}" for file in files)]
    name = hashlib.sha256("\n".join(marks).encode(errors="replace")).hexdigest()[:16]
    folder = (Path(_CACHE_ROOT) if _CACHE_ROOT else cache_folder() / "kernels") / name
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        folder = Path(tempfile.gettempdir()) / f"lotline-{name}"
        folder.mkdir(exist_ok=True, mode=0o700)
    return folder


def kernels_cached() -> bool:
    return (kernel_folder() / "complete").exists()


def compile_kernels(link: Link | None = None) -> None:
    """Unless they are cached, runs each kernel once, on the smallest of problems."""
    if kernels_cached():
        return
    from solver.best.anneal.annealer import cool
    from solver.best.anneal.convert import Loaded
    from solver.best.cooling import Cooling
    from solver.best.lagrangian import lagrangian_bounds
    from solver.best.plant import Plant

    line = Line("L", (9.0,), {0: Rate(1.0)}, Changeovers((0,), np.zeros((1, 1)), np.zeros((1, 1))))
    problem = Problem((Product("A", (1.0,)),), (line,), (1,))
    plant, plan = Plant(problem, Locks.of(problem, None)), evaluate(problem, empty_plan(problem))
    cool(Loaded(plant, plan), Cooling(1.0, 0.1), 0.05, 0, lambda runs: None)
    list(lagrangian_bounds(plant, plan, 0.0))
    (kernel_folder() / "complete").touch()


def warm_up() -> WorkerPool:
    """Compiles in the background if need be. Leaving the returned pool's `with` block ends that."""
    pool = WorkerPool()
    if not kernels_cached():
        pool.start(compile_kernels)
    return pool
