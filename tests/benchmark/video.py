"""What --video costs a guest, and whether its memory grows."""

import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from ..conformance.errors import RunError
from ..conformance.report import table
from .bench import Bench, output_of
from .frame_time import frame_time
from .summary import summarise

_SCENE = "build:use-vbo=true"
# Any less, and the encoder would have only just started.
_SHORTEST_SECONDS = 3
_MINUTES = 10


def compare(bench: Bench) -> Iterator[str]:
    """A light scene that fills 720p and draws as fast as it can."""
    seconds = max(bench.duration, _SHORTEST_SECONDS)
    rates: dict[str, list[float]] = {"mp4": [], "webm": []}
    with tempfile.TemporaryDirectory() as folder:
        def measure(scene: str, name: str) -> float:
            video = Path(folder, f"video.{name}")
            side = bench.pipe("--headless", *(("--video", str(video)) if name in rates else ()))
            text = output_of(side, "glmark2-es2-wayland", "--fullscreen", "--benchmark",
                             f"{scene}:duration={seconds:f}")
            milliseconds = frame_time(text)
            if milliseconds is None:
                raise RunError(f"{name} gave no frame time: {text}")
            if name in rates:
                rates[name].append(_frame_rate(video))
            return milliseconds

        yield from summarise(bench.interleave([_SCENE], ["plain", *rates], measure))
    for name, each in rates.items():
        yield f"The {name} had {min(each):.0f} to {max(each):.0f} frames a second"


def report_memory(bench: Bench) -> Iterator[str]:
    samples = {}
    with tempfile.TemporaryDirectory() as folder, subprocess.Popen(
            [bench.goldpipe, "demo", "boot", "--headless", "--control", f"unix:{folder}/control",
             "--video", f"{folder}/video.mp4"], env=bench.environment) as run:
        try:
            for minute in range(1, _MINUTES + 1):
                time.sleep(60)
                samples[minute] = _resident_kib(run.pid)
        finally:
            run.terminate()
    yield from table([
        ["resident MiB after minute", *map(str, samples)],
        *([name, *(f"{each.get((pid, name), 0) / 1024:.1f}" for each in samples.values())]
          for pid, name in samples[1])])


def _frame_rate(video: Path) -> float:
    times = subprocess.run(
        ["ffprobe", "-v", "error", "-show_entries", "packet=pts_time", "-of", "csv=p=0", video],
        capture_output=True, check=True).stdout.split()
    return (len(times) - 1) / (float(times[-1]) - float(times[0]))


def _resident_kib(pid: int) -> dict[tuple[int, str], int]:
    """Of the process and its descendants, by their ids and names."""
    words = Path(f"/proc/{pid}/status").read_text().split()
    sizes = {(pid, words[1]): int(words[words.index("VmRSS:") + 1])}
    for child in subprocess.run(["pgrep", "-P", str(pid)], capture_output=True).stdout.split():
        sizes |= _resident_kib(int(child))
    return sizes
