import pytest

from solver.best.native.warmup import compile_kernels


@pytest.fixture(scope="package", autouse=True)
def kernels():
    compile_kernels()
