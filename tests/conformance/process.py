"""A child process whose output is read a line at a time, against a deadline."""

import collections
import contextlib
import os
import select
import signal
import subprocess
import threading
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Self

from .errors import RunError

_POLL_SECONDS = 0.2
_GRACE_SECONDS = 2.0


class Cancelled(Exception):
    """The run is being interrupted. The case in progress has no result."""


class Process:
    """Runs in a process group of its own, all of which ends with the `with` block."""

    def __init__(self, command: Sequence[str], environment: Mapping[str, str],
                 directory: Path | None = None, cancel: threading.Event | None = None) -> None:
        try:
            self._child = subprocess.Popen(
                command, env=environment, cwd=directory, start_new_session=True,
                stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        except OSError as error:
            raise RunError(f"cannot start {command[0]}: {error.strerror}") from error
        assert self._child.stdout is not None
        self._output = self._child.stdout
        self._exit = os.pidfd_open(self._child.pid)
        self._cancel = cancel or threading.Event()
        self._lines: collections.deque[bytes] = collections.deque()
        self._partial_line = b""
        self._output_open = True

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        self._output.close()
        os.close(self._exit)

    def read_line(self, deadline: float) -> str | None:
        """The next line, or None once the process has exited. Raises TimeoutError."""
        while not self._lines:
            if self._cancel.is_set():
                raise Cancelled
            remaining = deadline - time.monotonic()
            if remaining <= 0:
                raise TimeoutError
            if not self._receive(min(remaining, _POLL_SECONDS)):
                break
        return self._lines.popleft().decode(errors="replace") if self._lines else None

    def stop(self) -> list[str]:
        """Ends the process, giving it a moment to clean up. Returns the lines not yet read."""
        if self._child.returncode is None:
            signal.pidfd_send_signal(self._exit, signal.SIGTERM)
            deadline = time.monotonic() + _GRACE_SECONDS
            while time.monotonic() < deadline and self._receive(_POLL_SECONDS):
                pass
            # The leader is not reaped yet, so its id cannot have gone to another group.
            with contextlib.suppress(ProcessLookupError):
                os.killpg(self._child.pid, signal.SIGKILL)
            self._child.wait()
        unread = [line.decode(errors="replace") for line in self._lines]
        self._lines.clear()
        return unread

    def exit_status(self) -> int:
        """Ends the process if need be. Death by a signal is the signal's number, negated."""
        self.stop()
        status = self._child.returncode
        # A launcher reports its program's signal as shells do.
        return 128 - status if 128 < status < 128 + signal.NSIG else status

    def _receive(self, seconds: float) -> bool:
        """Waits for output. False when the process has exited and all of it has been taken."""
        output = self._output.fileno()
        watched = [output, self._exit] if self._output_open else [self._exit]
        ready, _, _ = select.select(watched, [], [], seconds)
        if output in ready:
            chunk = os.read(output, 1 << 16)
            self._output_open = bool(chunk)
            *lines, self._partial_line = (self._partial_line + chunk).split(b"\n")
            self._lines.extend(lines)
        elif ready:
            if self._partial_line:
                self._lines.append(self._partial_line)
                self._partial_line = b""
            return False
        return True


def describe_exit(status: int) -> str:
    if status < 0:
        return f"killed by signal {-status} ({signal.strsignal(-status)})"
    return f"exited with status {status}"


def capture(command: Sequence[str], environment: Mapping[str, str], seconds: float,
            directory: Path | None = None) -> list[str]:
    """The output of a command that has to succeed within `seconds`."""
    lines: list[str] = []
    deadline = time.monotonic() + seconds
    with Process(command, environment, directory) as process:
        try:
            while (line := process.read_line(deadline)) is not None:
                lines.append(line)
            status = process.exit_status()
            if status == 0:
                return lines
            cause = describe_exit(status)
        except TimeoutError:
            cause = f"did not finish in {seconds:g} s"
    raise RunError("\n  ".join([f"{command[0]} {cause}", *lines[-10:]]))
