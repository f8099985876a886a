"""What became of a case, and the append-only file that lets a run be resumed."""

import enum
import fcntl
import json
import threading
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from .errors import RunError


class Status(enum.StrEnum):
    PASS = "pass"
    FAIL = "fail"
    SKIP = "skip"
    CRASH = "crash"
    HANG = "hang"
    FLAKY = "flaky"  # Did not pass at first, then passed alone in a fresh process.

    @property
    def is_fatal(self) -> bool:
        return self in (Status.CRASH, Status.HANG)


@dataclass(frozen=True)
class Result:
    name: str
    status: Status
    message: str
    seconds: float


def read_results(path: Path) -> dict[str, Result]:
    """The latest result of each case. Safe to call while another run appends to the file."""
    if not path.exists():
        return {}
    results: dict[str, Result] = {}
    # What follows the last newline is a record that is still being written, or was cut short.
    *lines, _ = path.read_bytes().split(b"\n")
    for number, line in enumerate(lines, start=1):
        try:
            record = json.loads(line)
            name = record["name"]
            if record["status"] is None:
                results.pop(name, None)
            else:
                results[name] = Result(
                    name, Status(record["status"]), record["message"], float(record["seconds"]))
        except (ValueError, KeyError, TypeError) as error:
            raise RunError(f"{path}:{number}: not a result record ({error!r})") from error
    return results


class ResultWriter:
    """The only writer of one results file, a JSON object a line. Threads may share it."""

    def __init__(self, path: Path) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        self._file = path.open("ab")
        self._lock = threading.Lock()
        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self._file.close()
            raise RunError(f"another run is writing to {path}") from None
        self._file.truncate(path.read_bytes().rfind(b"\n") + 1)

    def add(self, result: Result) -> None:
        self._append([vars(result) | {"seconds": round(result.seconds, 4)}])

    def forget(self, names: Iterable[str]) -> None:
        self._append({"name": name, "status": None} for name in names)

    def close(self) -> None:
        self._file.close()

    def _append(self, records: Iterable[object]) -> None:
        text = "".join(json.dumps(record) + "\n" for record in records)
        with self._lock:
            self._file.write(text.encode())
            self._file.flush()
