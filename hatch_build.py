"""Puts the compiled kernels into a wheel, so that the first solve after installing is as good as any later one."""

import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Kernels(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version != "editable":  # a checkout's kernels change, so run.py makes them
            sys.path.insert(0, self.root)
            from solver.best.native.warmup import ship_kernels

            self._folder = tempfile.TemporaryDirectory()
            kernels = ship_kernels(Path(self._folder.name))
            build_data["force_include"][str(kernels)] = f"solver/best/native/{kernels.name}"
            build_data["pure_python"], build_data["infer_tag"] = False, True
