"""Standard output and error that may fail, as on a closed pipe or a full disk, without ending the command."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import TextIO


class GuardedStream(io.StringIO):
    """Passes text on until that fails, and then drops it."""

    def __init__(self, stream: TextIO) -> None:
        super().__init__()
        self._stream = stream
        self.failure: OSError | None = None

    def isatty(self) -> bool:
        return self._stream.isatty()

    def write(self, text: str) -> int:
        try:
            if self.failure is None:
                self._stream.write(text)
                self._stream.flush()
        except OSError as error:  # on Windows, a closed pipe is EINVAL
            self.failure = error
            # Python flushes what is left as it exits, and would fail again.
            with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), self._stream.fileno())
        return len(text)


@contextmanager
def guarded_streams() -> Iterator[GuardedStream]:
    """Gives standard output, whose failure is told on standard error."""
    with redirect_stdout(GuardedStream(sys.stdout)) as output, redirect_stderr(GuardedStream(sys.stderr)):
        try:
            yield output
        finally:
            if output.failure:
                print(
                    f"Standard output is closed or full ({output.failure.strerror}), so the report is cut short. "
                    "The command itself ran to its end.",
                    file=sys.stderr,
                )
