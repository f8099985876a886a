"""Runs one module on one side: goes on after crashes and hangs, and retries differences."""

import contextlib
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from .comparison import UNEXPECTED, classify
from .errors import RunError
from .folder import ResultsFolder
from .jobs import run_in_batches
from .progress import Progress
from .results import Result, ResultWriter, Status, read_results
from .sides import Side
from .suite import Attempt, Conditions, Suite

# The pipe's time limit for a case grows by this multiple of the case's time on the host.
_SLOWDOWN_ALLOWED = 4


@dataclass(frozen=True)
class Settings:
    folder: ResultsFolder
    jobs: int
    timeout: float
    keep_logs: bool


class Execution:
    """`baseline` holds the host's results when `side` is a pipe, and is None for the host."""

    def __init__(self, suite: Suite, side: Side, baseline: Mapping[str, Result] | None,
                 settings: Settings) -> None:
        self._suite = suite
        self._side = side
        self._is_pipe = baseline is not None
        self._baseline = baseline or {}
        self._settings = settings
        self._conditions = Conditions(side, self._time_limit, self._is_suspect, threading.Event())

    def run(self, cases: Sequence[str], again: Sequence[str]) -> None:
        """Runs those of `cases` that have no stored result, once `again`'s are dropped."""
        path = self._settings.folder.results(self._suite.name, self._side)
        with contextlib.closing(ResultWriter(path)) as writer:
            writer.forget(again)
            stored = read_results(path)
            pending = [case for case in cases if case not in stored and self._is_comparable(case)]
            progress = Progress(f"{self._suite.name} on {self._side.name}", len(pending))

            def run_batch(batch: Sequence[str]) -> None:
                self._run_batch(batch, writer, progress)

            for on_screen, jobs in ((False, self._settings.jobs), (True, 1)):
                group = [c for c in pending if self._suite.reads_the_screen(c) == on_screen]
                run_in_batches(
                    group, self._suite.batch_size, jobs, run_batch, self._conditions.cancel)

    def _run_batch(self, batch: Sequence[str], writer: ResultWriter, progress: Progress) -> None:
        remaining = dict.fromkeys(batch)
        while remaining:
            for attempt in self._suite.run(list(remaining), self._conditions):
                name = attempt.result.name
                if name not in remaining:
                    raise RunError(f"{self._suite.name} ran {name!r}, which it was not asked for")
                del remaining[name]
                result = self._settle(attempt)
                writer.add(result)
                progress.count(result.status)

    def _settle(self, first: Attempt) -> Result:
        """Gives a suspect case a second attempt, alone. A hang is too costly to repeat."""
        suspect = self._is_suspect(first.result)
        attempts = [first]
        if not first.started or (suspect and first.result.status is not Status.HANG):
            attempts += self._suite.run([first.result.name], self._conditions)
        last = attempts[-1]
        if not last.started and not first.started:
            raise RunError("\n  ".join([
                f"{self._suite.name} does not start on {self._side.name}: {last.result.message}",
                *last.log[-10:]]))
        if not self._is_pipe:
            return last.result
        self._store_log(first.result.name, attempts if suspect else [])
        return _merge(first.result, last.result) if suspect else first.result

    def _is_comparable(self, case: str) -> bool:
        host = self._baseline.get(case)
        return not (host and host.status.is_fatal)

    def _is_suspect(self, result: Result) -> bool:
        if not self._is_pipe:
            return False
        host = self._baseline.get(result.name)
        if host is None:
            return result.status not in (Status.PASS, Status.SKIP)
        return classify(host, result) in UNEXPECTED

    def _time_limit(self, case: str) -> float:
        host = self._baseline.get(case)
        return self._settings.timeout + (_SLOWDOWN_ALLOWED * host.seconds if host else 0)

    def _store_log(self, case: str, attempts: Sequence[Attempt]) -> None:
        path = self._settings.folder.log(self._suite.name, self._side, case)
        path.unlink(missing_ok=True)
        if attempts and self._settings.keep_logs:
            path.parent.mkdir(exist_ok=True)
            with path.open("w") as file:
                for number, attempt in enumerate(attempts, start=1):
                    print(f"=== attempt {number}: {attempt.result.status}", *attempt.log,
                          sep="\n", file=file)


def _merge(first: Result, retry: Result) -> Result:
    """The verdict on a suspect case. A crash or hang in either attempt stands."""
    if retry.status is not Status.PASS:
        return first if first.status.is_fatal else retry
    if first.status.is_fatal:
        return replace(first, message=f"{first.message}; passes on a retry")
    return replace(first, status=Status.FLAKY)
