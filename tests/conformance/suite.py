"""What the runner needs from a test suite."""

import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

from .results import Result, Status
from .sides import Side, find_renderer_death


@dataclass(frozen=True)
class Attempt:
    """One execution of a case. `started` is false if the program never got as far as the case."""

    result: Result
    log: Sequence[str]
    started: bool = True


@dataclass(frozen=True)
class Conditions:
    """How to run cases. A result for which `is_suspect` holds is the last of its process."""

    side: Side
    time_limit: Callable[[str], float]
    is_suspect: Callable[[Result], bool]
    cancel: threading.Event


class Suite(Protocol):
    name: str
    batch_size: int  # The most cases that one process is given.

    def cases(self) -> list[str]:
        """Every case's name, in the order in which the suite runs them."""

    def run(self, cases: Sequence[str], conditions: Conditions) -> Iterator[Attempt]:
        """Starts one process, and yields an attempt for at least one of the cases."""

    def reads_the_screen(self, case: str) -> bool:
        """Whether another job's window would spoil this case."""


def conclude(result: Result, log: Sequence[str], started: bool = True) -> Attempt:
    """A case during which the renderer died has crashed, whatever its program made of that."""
    if result.status is not Status.HANG and (death := find_renderer_death(log)):
        result = Result(result.name, Status.CRASH, death, result.seconds)
    return Attempt(result, log, started)
