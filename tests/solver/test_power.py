"""What a solve asks of Windows, with a stand-in for its kernel32."""

import struct
from types import SimpleNamespace

import psutil
import pytest

from solver import Options, solve
from solver.processes import power, workers
from tests.solver.plants import random_problem

AWAKE, MAY_SLEEP = 0x80000001, 0x80000000


def test_a_solver_process_opts_out_of_power_throttling(monkeypatch):
    calls = []
    kernel32 = SimpleNamespace(SetProcessInformation=lambda *given: calls.append(given) or 1)
    monkeypatch.setattr(power, "_kernel32", lambda: kernel32)
    monkeypatch.setattr(psutil.Process, "nice", lambda *_: 0)
    workers._yield_to_the_window()
    ((_, kind, state, size),) = calls
    assert (kind, struct.unpack("3I", state), size) == (4, (1, 1, 0), 12)


def test_the_pc_is_awake_during_a_solve_and_may_sleep_after_one_that_fails(monkeypatch):
    states = [MAY_SLEEP]

    def set_state(state):
        states.append(state.value)
        return states[-2] - 2**32  # ctypes takes the result as signed

    def fail(progress):
        raise LookupError(states[-1])

    monkeypatch.setattr(power, "_kernel32", lambda: SimpleNamespace(SetThreadExecutionState=set_state))
    with pytest.raises(LookupError, match=str(AWAKE)):
        solve(random_problem(0, False), Options(threads=1), fail)
    assert states == [MAY_SLEEP, AWAKE, MAY_SLEEP]
