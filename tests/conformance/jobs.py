"""Shares batches of cases out between parallel jobs."""

import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed


def run_in_batches(cases: Sequence[str], largest_batch: int, jobs: int,
                   run_batch: Callable[[Sequence[str]], None], cancel: threading.Event) -> None:
    """Keeps neighbours together, as they share shaders. An error or interrupt sets `cancel`."""
    if not cases:
        return
    size = min(largest_batch, math.ceil(len(cases) / jobs))
    with ThreadPoolExecutor(jobs) as pool:
        try:
            batches = [pool.submit(run_batch, cases[start:start + size])
                       for start in range(0, len(cases), size)]
            for batch in as_completed(batches):
                batch.result()
        except BaseException:
            cancel.set()
            pool.shutdown(cancel_futures=True)
            raise
