"""How many solver processes there are, what each is given, and how their stored code heals."""

import os
import sys
from types import SimpleNamespace

import psutil
import pytest

from solver import Options
from solver.best.native import kernel_file, warmup
from solver.processes.workers import Standby, WorkerPool
from tests.full_disk import fill, fill_temporary_folders
from tests.solver.best.test_solve import workers


def _prepare():
    os.environ["PREPARED"] = "yes"


def _tell(link, name):
    link.send(os.environ.get(name))


def asked(name, standby=None):
    with WorkerPool(standby) as pool:
        pool.start(_tell, name)
        return pool.next_message(60)[1]


def test_a_solver_process_has_one_blas_thread_and_its_parent_keeps_its_own(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "16")
    assert (asked("OPENBLAS_NUM_THREADS"), os.environ["OPENBLAS_NUM_THREADS"]) == ("1", "16")


@pytest.mark.parametrize(
    ("logical", "physical", "free_gb", "wanted"),
    [(16, 8, 32, 7), (16, 8, 1.6, 3), (4, 2, 8, 2), (2, 1, 8, 2), (1, 1, 8, 1), (8, None, 32, 7), (8, 4, 0.1, 1)],
)
def test_the_default_number_of_workers_respects_cores_and_memory(monkeypatch, logical, physical, free_gb, wanted):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(logical), raising=False)
    monkeypatch.setattr(psutil, "cpu_count", lambda logical: physical)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=free_gb * 2**30))
    assert (Options().cores, Options(threads=12).cores) == (wanted, 12)


def test_a_process_that_stood_by_serves_the_next_task_and_is_replaced():
    standby = Standby()
    with standby.keeping(1, _prepare):
        assert [asked("PREPARED", each) for each in (standby, None, standby)] == ["yes", None, "yes"]
    assert not workers()
    assert asked("PREPARED", standby) is None


@pytest.fixture
def checkout(monkeypatch, tmp_path):
    """The folder of a checkout that has no kernels yet."""
    kernel_file.file_name()
    monkeypatch.setattr(kernel_file, "SHIPPED", tmp_path)
    monkeypatch.setattr(kernel_file, "_CHOSEN_FOLDER", None)
    monkeypatch.setattr(warmup, "_compiled", lambda announce: b"machine code" * 9)
    return tmp_path


def test_after_the_set_up_an_empty_data_folder_needs_no_compiling(checkout, monkeypatch):
    (checkout / f"{sys.platform}-older.kernels").touch()
    warmup.set_up_checkout()
    monkeypatch.setenv("LOTLINE_HOME", str(checkout / "empty"))
    assert warmup.kernels_cached()
    assert [path.name for path in checkout.glob("*.kernels")] == [kernel_file.file_name()]


@pytest.mark.parametrize(
    "damage", [lambda _: b"", lambda whole: whole[:-1], lambda whole: whole[:40] + b"!" + whole[41:]]
)
def test_damaged_kernels_are_compiled_again(checkout, user_folder, damage):
    warmup.compile_kernels()
    (stored,) = user_folder.rglob("*.kernels")
    stored.write_bytes(damage(stored.read_bytes()))
    assert not warmup.kernels_cached()
    warmup.compile_kernels()
    assert kernel_file.read() == b"machine code" * 9


def test_the_kernels_need_no_processor_newer_than_sse4():
    """They are the same on every PC, so a file from another one is as good. AVX would show as a VZEROUPPER."""
    warmup.compile_kernels()
    assert b"\xc5\xf8\x77" not in kernel_file.read()


def test_a_checkout_is_set_up_though_the_user_s_cache_is_full(checkout, user_folder, monkeypatch):
    fill_temporary_folders(monkeypatch)
    full = fill(monkeypatch, user_folder, checkout)
    with pytest.raises(SystemExit, match="No space left"):
        warmup.set_up_checkout()
    full.remove(checkout)
    warmup.set_up_checkout()
    assert warmup.kernels_cached()
