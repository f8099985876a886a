"""Sets the pipe's results against the host's."""

import enum
from collections import defaultdict
from collections.abc import Mapping, Sequence

from .results import Result, Status
from .suite import Suite


class Outcome(enum.Enum):
    SAME = enum.auto()        # Passes on both sides.
    FLAKY = enum.auto()       # Passes on the host, and through the pipe only on a retry.
    DIFFERENT = enum.auto()   # Passes on the host; fails or skips through the pipe.
    FATAL = enum.auto()       # Crashes or hangs through the pipe, and not on the host.
    UNCOMPARED = enum.auto()  # Does not pass on the host.
    MISSING = enum.auto()     # Has yet to run on one side.


UNEXPECTED = (Outcome.DIFFERENT, Outcome.FATAL)


def classify(host: Result | None, pipe: Result | None) -> Outcome:
    if host and host.status.is_fatal:
        return Outcome.UNCOMPARED
    if pipe and pipe.status.is_fatal:
        return Outcome.FATAL
    if not host or not pipe:
        return Outcome.MISSING
    if host.status is not Status.PASS:
        return Outcome.UNCOMPARED
    if pipe.status is Status.FLAKY:
        return Outcome.FLAKY
    return Outcome.SAME if pipe.status is Status.PASS else Outcome.DIFFERENT


class Comparison:
    """The selected cases of one module, sorted by outcome."""

    def __init__(self, suite: Suite, cases: Sequence[str],
                 host: Mapping[str, Result], pipe: Mapping[str, Result]) -> None:
        self.suite = suite
        self.cases = cases
        self.host = {case: host[case] for case in cases if case in host}
        self.pipe = {case: pipe[case] for case in cases if case in pipe}
        self._by_outcome: defaultdict[Outcome, list[str]] = defaultdict(list)
        for case in cases:
            self._by_outcome[classify(host.get(case), pipe.get(case))].append(case)

    def having(self, *outcomes: Outcome) -> list[str]:
        return [case for outcome in outcomes for case in self._by_outcome[outcome]]

    @property
    def host_passes(self) -> int:
        return sum(result.status is Status.PASS for result in self.host.values())

    @property
    def passed(self) -> int:
        return len(self.having(Outcome.SAME, Outcome.FLAKY))

    @property
    def failed(self) -> int:
        return len(self.having(*UNEXPECTED))

    @property
    def skipped(self) -> int:
        return len(self.cases) - self.passed - self.failed
