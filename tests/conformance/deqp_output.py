"""Turns what a running dEQP binary prints into one attempt for each case."""

import re
import time
from collections.abc import Iterator
from dataclasses import dataclass, field

from .process import Process, describe_exit
from .results import Result, Status
from .suite import Attempt, Conditions, conclude

_CASE_START = re.compile(r"Test case '(.+)'\.\.")
# Khronos counts the two warnings as conformant.
_STATUSES = {
    "Pass": Status.PASS,
    "QualityWarning": Status.PASS,
    "CompatibilityWarning": Status.PASS,
    "NotSupported": Status.SKIP,
    "Waiver": Status.SKIP,
    "Fail": Status.FAIL,
    "InternalError": Status.FAIL,
    "ResourceError": Status.FAIL,
    "Crash": Status.CRASH,
    "Timeout": Status.HANG,
}
_VERDICT = re.compile(rf"  ({'|'.join(_STATUSES)}) \((.*?)\)?")
_ORDERLY_END = "Test run totals:"
_ORDERLY_STATUSES = (0, 1)  # dEQP exits with 1 when a case has failed.


@dataclass
class _Case:
    """A case from its first line to the next case's, so that it answers for its aftermath."""

    name: str
    started: bool
    log: list[str] = field(default_factory=list)
    verdict: tuple[Status, str] | None = None
    start: float = field(default_factory=time.monotonic)

    def take(self, line: str) -> None:
        self.log.append(line)
        if self.started and (match := _VERDICT.fullmatch(line)):
            self.verdict = _STATUSES[match[1]], "" if match[1] == "Pass" else match[2]

    def attempt(self) -> Attempt:
        status, message = self.verdict or (Status.CRASH, "gave no result")
        result = Result(self.name, status, message, time.monotonic() - self.start)
        return conclude(result, self.log, self.started)

    def end_with(self, status: Status, cause: str) -> None:
        if not self.started:
            cause += " before the case began"
        elif self.verdict:
            cause += f" after the case's result ({self.verdict[0]})"
        self.verdict = status, cause


def follow(process: Process, first_case: str, conditions: Conditions) -> Iterator[Attempt]:
    """Reads until the process ends, hangs or gives a suspect result."""
    case = _Case(first_case, started=False)
    limit = conditions.time_limit(first_case)
    try:
        while (line := process.read_line(case.start + limit)) is not None:
            match = _CASE_START.fullmatch(line)
            if not match:
                case.take(line)
                continue
            if case.started:
                attempt = case.attempt()
                if conditions.is_suspect(attempt.result):
                    # Word of a dead renderer can arrive after the failure that it caused.
                    yield conclude(attempt.result, [*attempt.log, line, *process.stop()])
                    return
                yield attempt
            case = _Case(match[1], started=True, log=[line] if case.started else [*case.log, line])
            limit = conditions.time_limit(case.name)
        status = process.exit_status()
        if not (case.verdict and _ORDERLY_END in case.log and status in _ORDERLY_STATUSES):
            case.end_with(Status.CRASH, describe_exit(status))
    except TimeoutError:
        case.end_with(Status.HANG, f"stopped at the limit of {limit:g} s")
    yield case.attempt()
