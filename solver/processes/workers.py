"""Child processes for solver work.

HiGHS cannot be interrupted and may overrun its time limit, so it runs where it can be ended at any moment.
"""

import logging
import multiprocessing
import os
import pickle
import queue
import signal
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from typing import Any, Self

from solver.processes.power import run_at_full_speed
from solver.processes.runtime import load_cpp_runtime, one_blas_thread, silence_standard_output

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Ended:
    """A worker's last message. `failure` is None if its task returned, else a sentence for the user."""

    failure: str | None = None
    crashed: bool = False


class Link:
    """A task's end of the line to its parent. The process ends as soon as the parent is gone."""

    def __init__(self, incoming: Any, outgoing: Any) -> None:
        self._incoming, self._outgoing = incoming, outgoing
        self._inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._sending = threading.Lock()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        try:
            while True:
                self._inbox.put(self._incoming.recv_bytes())
        except (EOFError, OSError):
            os._exit(0)

    def send(self, message: object) -> None:
        with self._sending:
            try:
                self._outgoing.send(message)
            except OSError:
                os._exit(0)

    def receive(self) -> Any:
        """Waits for the parent's next message."""
        return pickle.loads(self._inbox.get())


def _serve(incoming: Any, outgoing: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    link = Link(incoming, outgoing)
    link.send(None)  # see Worker._read
    try:
        silence_standard_output()
        load_cpp_runtime()
        _yield_to_the_window()
        task, arguments = link.receive()
        task(link, *arguments)
        link.send(Ended())
    except MemoryError:
        link.send(Ended("A solver process ran out of memory."))
    except Exception as error:
        link.send(_Traceback(traceback.format_exc()))
        link.send(Ended(f"A solver process failed ({type(error).__name__}: {error})."))
    os._exit(0)


def _yield_to_the_window() -> None:
    import psutil

    process = psutil.Process()
    process.nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", None) or min(process.nice() + 2, 19))
    run_at_full_speed()


@dataclass(frozen=True)
class _Traceback:
    text: str


def _spawn(incoming: Any, outgoing: Any) -> BaseProcess:
    """A start may fail for a moment, as when a virus scanner holds the program."""
    pauses = [0.2, 0.05]
    while True:
        process = multiprocessing.get_context("spawn").Process(target=_serve, args=(incoming, outgoing), daemon=True)
        try:
            with one_blas_thread():
                process.start()
        except OSError:
            if not pauses:
                raise
            time.sleep(pauses.pop())
        else:
            return process


class Worker:
    """The parent's handle on one child. Threads carry its messages, so the parent never blocks on a pipe."""

    def __init__(self, inbox: "queue.SimpleQueue[tuple[Worker, object]]") -> None:
        child_in, self._outgoing = multiprocessing.Pipe(duplex=False)
        self._incoming, child_out = multiprocessing.Pipe(duplex=False)
        self._process: BaseProcess | None = None
        self._failure = "A solver process crashed, or was ended for lack of memory."
        try:
            self._process = _spawn(child_in, child_out)
        except OSError as error:
            self._failure = f"A solver process could not be started ({error})."
        child_in.close()
        child_out.close()
        self._inbox, self._reporting = inbox, threading.Lock()
        self._outbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self.alive = True
        self._connected: queue.SimpleQueue[bool] = queue.SimpleQueue()
        self._threads = [threading.Thread(target=job, daemon=True) for job in (self._write, self._read)]
        for thread in self._threads:
            thread.start()

    def send(self, message: object) -> None:
        # Pickled here, because this thread may go on to fill the message's cached properties.
        self._outbox.put(pickle.dumps(message))

    def report_to(self, inbox: "queue.SimpleQueue[tuple[Worker, object]]") -> bool:
        """False if it has ended already."""
        with self._reporting:
            quiet, self._inbox = self._inbox.empty(), inbox
        return quiet

    def _report(self, message: object) -> None:
        with self._reporting:
            self._inbox.put((self, message))

    def end(self) -> None:
        self.alive = False
        self._outbox.put(None)
        if self._process:
            self._process.kill()
            self._process.join()
        for thread in self._threads:
            thread.join()
        self._incoming.close()
        self._outgoing.close()

    def _write(self) -> None:
        if not self._connected.get():
            return
        try:
            while (message := self._outbox.get()) is not None:
                self._outgoing.send_bytes(message)
        except OSError:
            pass  # the child is gone, which `_read` reports

    def _read(self) -> None:
        try:
            # On Windows the pipes of a child that dies before it has taken them over never break, so neither is
            # used until the child has spoken.
            connected = self._process is not None and self._incoming in wait([self._incoming, self._process.sentinel])
            self._connected.put(connected)
            if not connected:
                raise EOFError
            self._incoming.recv()
            while True:
                message = self._incoming.recv()
                if isinstance(message, _Traceback):
                    _log.error("A solver process failed:\n%s", message.text)
                else:
                    self._report(message)
        except (EOFError, OSError):
            self._report(Ended(self._failure, crashed=self._process is not None))


def _prepare_then_serve(link: Link, prepare: Callable[[], None]) -> None:
    prepare()
    task, arguments = link.receive()
    task(link, *arguments)


class Standby:
    """Processes that have loaded their libraries before anyone needs them. Each serves one task."""

    def __init__(self) -> None:
        self._count = 0
        self._prepare: Callable[[], None] | None = None
        self._waiting: list[Worker] = []
        self._lock = threading.Lock()

    def take(self, inbox: "queue.SimpleQueue[tuple[Worker, object]]") -> Worker | None:
        with self._lock:
            while self._waiting:
                worker = self._waiting.pop(0)
                if worker.report_to(inbox):
                    return worker
                worker.end()
        return None

    def refill(self) -> None:
        with self._lock:
            while len(self._waiting) > self._count:
                self._waiting.pop().end()
            while len(self._waiting) < self._count:
                self._waiting.append(Worker(queue.SimpleQueue()))
                self._waiting[-1].send((_prepare_then_serve, (self._prepare,)))

    @contextmanager
    def keeping(self, count: int, prepare: Callable[[], None]) -> Iterator[None]:
        """Meanwhile, so many processes are ready. `prepare` must be a module-level function."""
        self._count, self._prepare = count, prepare
        try:
            self.refill()
            yield
        finally:
            self._count = 0
            self.refill()


class WorkerPool:
    """The child processes of one solve. Leaving the `with` block ends them all."""

    def __init__(self, standby: Standby | None = None) -> None:
        self._standby = standby or Standby()
        self._inbox: queue.SimpleQueue[tuple[Worker, object]] = queue.SimpleQueue()
        self._workers: list[Worker] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for worker in self.workers:
            worker.end()
        self._standby.refill()

    @property
    def workers(self) -> list[Worker]:
        return [worker for worker in self._workers if worker.alive]

    def start(self, task: Callable[..., None], *arguments: object) -> Worker:
        """Runs `task(link, *arguments)` in a new process. `task` must be a module-level function."""
        worker = self._standby.take(self._inbox) or Worker(self._inbox)
        worker.send((task, arguments))
        self._workers.append(worker)
        return worker

    def next_message(self, timeout: float = 0.05) -> tuple[Worker, Any] | None:
        """A worker's last message is `Ended`, unless the parent ended it."""
        try:
            worker, message = self._inbox.get(timeout=timeout)
        except queue.Empty:
            return None
        if not worker.alive:
            return None
        if isinstance(message, Ended):
            worker.end()
        return worker, message
