"""An occasional line on standard error that says how far a run has come."""

import sys
import threading
import time
from collections import Counter

from .results import Status

_INTERVAL_SECONDS = 30


class Progress:
    def __init__(self, label: str, total: int) -> None:
        self._label = label
        self._total = total
        self._counts: Counter[Status] = Counter()
        self._start = self._last_line = time.monotonic()
        self._lock = threading.Lock()

    def count(self, status: Status) -> None:
        with self._lock:
            self._counts[status] += 1
            now, done = time.monotonic(), self._counts.total()
            if done == self._total or now - self._last_line >= _INTERVAL_SECONDS:
                self._last_line = now
                counts = ", ".join(f"{n} {each}" for each, n in self._counts.most_common())
                print(f"{self._label}: {done}/{self._total} in {now - self._start:.0f} s: {counts}",
                      file=sys.stderr, flush=True)
