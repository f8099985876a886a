"""What recording costs, and the memory that a replay takes."""

import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from ..conformance.errors import RunError
from ..conformance.report import table
from . import scenes, workloads
from .bench import Bench
from .contenders import Contender


def report(bench: Bench) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        capture = Path(folder, "capture")
        recorded = bench.pipe("--headless", "--record", str(capture))
        yield from scenes.compare(bench, {
            "plain": (Contender(bench.pipe("--headless")), "glmark2-es2-wayland"),
            "recorded": (Contender(recorded), "glmark2-es2-wayland")}, [])

        rows = [["frames of the toolkit", "the file, MiB", "replay's peak", "its renderer's"]]
        for frames in (1000, 10_000):
            workloads.run(bench, recorded, "toolkit", frames)
            sizes = (capture.stat().st_size / 1024, *_peaks_of_replay(bench, capture))
            rows.append([f"{frames:,}", *(f"{kib / 1024:.1f}" for kib in sizes)])
        yield from table(rows)


def _peaks_of_replay(bench: Bench, capture: Path) -> list[int]:
    """In KiB: the launcher's, and then its child's."""
    peaks = {}
    with subprocess.Popen([bench.goldpipe, "replay", "--headless", capture],
                          env=bench.environment, stdout=subprocess.DEVNULL) as replay:
        while replay.poll() is None:
            children = subprocess.run(["pgrep", "-P", str(replay.pid)], capture_output=True).stdout
            for pid in (replay.pid, *map(int, children.split())):
                try:
                    words = Path(f"/proc/{pid}/status").read_text().split()
                    peaks[pid] = int(words[words.index("VmHWM:") + 1])
                except (OSError, ValueError):
                    pass  # It has just ended.
            time.sleep(0.05)
    if replay.returncode != 0:
        raise RunError("the replay failed")
    return list(peaks.values())
