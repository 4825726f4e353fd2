"""Hands over each solution of a running HiGHS solve, so that Stop or an overrun loses none.

Through OR-Tools, HiGHS calls nothing back. But it can append its improving solutions to a file, which is read here.
"""

import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, chdir, contextmanager, nullcontext
from pathlib import Path
from typing import Any

import numpy as np

from solver.model.linear import Model, Solution
from solver.problem import Floats


def scratch_folder() -> AbstractContextManager[str]:
    """For the parent to own, since a worker may be ended at any moment. Its name is empty where there is no room."""
    try:
        return tempfile.TemporaryDirectory(prefix="lotline-", ignore_cleanup_errors=True)
    except OSError:
        return nullcontext("")


def _new_file(folder: str) -> Path | None:
    try:
        if folder:
            (path := Path(tempfile.mkdtemp(dir=folder)) / "solutions.txt").touch()
            return path
    except OSError:
        pass  # the solve then hands over only its last solution
    return None


@contextmanager
def watching(folder: str, size: int, on_solution: Callable[[Floats], None]) -> Iterator[dict[str, bool | str]]:
    """Gives the HiGHS settings for one solve. Until the block ends, another thread passes on the newest solution.

    Its values are as HiGHS sees them, in multiples of `Model.unit`.
    """
    if (path := _new_file(folder)) is None:
        yield {}
        return
    done = threading.Event()

    def watch() -> None:
        read = 0
        while not done.wait(0.05):
            with path.open("rb") as file:
                file.seek(read)
                values, length = newest_solution(file.read(), size)
            read += length
            if values is not None:
                on_solution(values)

    thread = threading.Thread(target=watch, daemon=True)
    thread.start()
    try:
        with chdir(path.parent):  # on Windows, HiGHS cannot open a path with letters beyond ASCII
            yield {"mip_improving_solution_file": path.name, "mip_improving_solution_report_sparse": True}
    finally:
        done.set()
        thread.join()


def solve_watched(
    model: Model, folder: str, on_solution: Callable[[Floats], None], on_bound: Callable[[float], None], **options: Any
) -> Solution:
    """`Model.solve`, which hands over each solution and bound, the last ones too."""
    with watching(folder, len(model.cost), on_solution) as settings:
        solution = model.solve(settings=settings, on_bound=on_bound, **options)
    if solution.values is not None:
        on_solution(solution.values)
    on_bound(solution.bound)
    return solution


def newest_solution(text: bytes, size: int) -> tuple[Floats | None, int]:
    """The last solution that is written in full, and where in the text it ends.

    Each is a line `# Columns -N`, then N lines that end in a value and its variable's number.
    """
    heading, limit = b"# Columns", len(text)
    while (start := text.rfind(heading, 0, limit)) >= 0:
        lines = text[start:].split(b"\n")[:-1]
        count = abs(int(lines[0][len(heading) :])) if lines else 0
        if len(lines) > count:
            values = np.zeros(size)
            for line in lines[1 : count + 1]:
                *_, value, variable = line.split()
                values[int(variable)] = float(value)
            return values, start + sum(len(line) + 1 for line in lines[: count + 1])
        limit = start
    return None, 0
