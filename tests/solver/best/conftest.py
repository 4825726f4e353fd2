import pytest

from solver.best.warmup import compile_kernels, kernels_cached


@pytest.fixture(scope="package", autouse=True)
def kernels():
    if not kernels_cached():
        compile_kernels()
