"""What the pipe costs apart from frame time: a call, a round trip, starting, idling and memory."""

import subprocess
import tempfile
import time
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from statistics import median

from ..conformance.report import table
from .bench import Bench, output_of
from .workloads import run, wrapped

_CALLS_A_FRAME = 1000  # Of the workloads "uniforms" and "round-trips".
_IDLE_SECONDS = 3
# The composer starts only once it has had a client.
_CONNECT_THEN_IDLE = "weston-info >/dev/null 2>&1 && echo && cat"
_FRAMES_TO_FILL_THE_RINGS = 140_000  # Until then their pages are still being touched.
# The renderer is another child of the program's parent.
_THEN_RENDERERS_PEAK = '"$@" && grep VmHWM /proc/$(pgrep -P $PPID goldpipe-render)/status'


def report(bench: Bench) -> Iterator[str]:
    yield from table([
        ["cost", "measured"],
        ["instructions for glUniform4f, with libglvnd's", f"{_instructions(bench):.1f}"],
        ["a round trip", f"{_round_trip(bench):.2f} us"],
        ["added to the time to a first pixel", f"{_start_up(bench):.0f} ms"],
        *([f"CPU time of an idle guest and its host in {_IDLE_SECONDS} s, {state}",
           f"{_idle(bench, program):.2f} ms"]
          for state, program in (("in a window", [bench.program("composition"), "idle", "0"]),
                                 ("with none", ["sh", "-c", _CONNECT_THEN_IDLE]))),
        ["peak memory of a whole guest process, after the draws",
         f"{run(bench, bench.pipe(), 'draws', 200).peak_kib / 1024:.1f} MiB"],
        *([f"time for ten times the {name}", f"{_scaling(bench, name):.1f} times"]
          for name in ("draws", "objects", "upload")),
        *([f"peak memory after {frames:,} frames", _memory(bench, frames)]
          for frames in (_FRAMES_TO_FILL_THE_RINGS, _FRAMES_TO_FILL_THE_RINGS + 100_000)),
    ])


def _instructions(bench: Bench) -> float:
    def total(frames: int) -> int:
        """Leaves out the program's own loop, and the totals that follow each "calls=" line."""
        with tempfile.NamedTemporaryFile("r") as profile:
            side = wrapped(bench.pipe(), "valgrind", "--tool=callgrind", "--compress-strings=no",
                           "--compress-pos=no", f"--callgrind-out-file={profile.name}")
            run(bench, side, "uniforms", frames)
            count, is_library = 0, False
            for before, line in pairwise(profile.read().splitlines()):
                if line.startswith("ob="):
                    is_library = ".so" in line
                elif is_library and line[:1].isdigit() and not before.startswith("calls="):
                    count += int(line.split()[1])
            return count

    return (total(201) - total(1)) / 200 / _CALLS_A_FRAME


def _round_trip(bench: Bench) -> float:
    return median(run(bench, bench.pipe(), "round-trips", 50).milliseconds
                  for _ in range(bench.rounds)) * 1000 / _CALLS_A_FRAME


def _start_up(bench: Bench) -> float:
    """The test triangle names its driver just before it draws, and exits just after."""
    sides = {"host": bench.host, "pipe": bench.pipe()}
    triangle = str(bench.goldpipe.parents[1] / "libexec/goldpipe/goldpipe-triangle")

    def measure(_: str, side: str) -> float:
        start = time.perf_counter()
        output_of(sides[side], triangle)
        return 1000 * (time.perf_counter() - start)

    times = bench.interleave([""], list(sides), measure)[""]
    return median(pipe - host for pipe, host in zip(times["pipe"], times["host"]))


def _cpu_milliseconds(pid: int) -> float:
    """Of a process and all its descendants."""
    total = 0.0
    for task in Path(f"/proc/{pid}/task").iterdir():
        total += int((task / "schedstat").read_text().split()[0]) / 1e6
    children = subprocess.run(["pgrep", "-P", str(pid)], capture_output=True, text=True).stdout
    return total + sum(_cpu_milliseconds(int(child)) for child in children.split())


def _idle(bench: Bench, program: list[str]) -> float:
    """The program prints a line when it is ready, and waits for its input to end."""
    side = bench.pipe()
    with subprocess.Popen([*side.prefix, *program], env=side.environment,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as guest:
        guest.stdout.readline()
        time.sleep(3)  # The window's title goes on counting frames for a while.
        before = _cpu_milliseconds(guest.pid)
        time.sleep(_IDLE_SECONDS)
        return _cpu_milliseconds(guest.pid) - before


def _scaling(bench: Bench, name: str) -> float:
    def measure(_: str, scale: str) -> float:
        return run(bench, bench.pipe(), name, 100 // int(scale), int(scale)).milliseconds

    times = bench.interleave([""], ["1", "10"], measure)[""]
    return median(large / small for large, small in zip(times["10"], times["1"]))


def _memory(bench: Bench, frames: int) -> str:
    side = wrapped(bench.pipe(), "sh", "-c", _THEN_RENDERERS_PEAK, "sh")
    words = output_of(side, bench.program("workload"), "churn", str(frames)).split()
    return f"guest {int(words[2]) / 1024:.1f} MiB, renderer {int(words[4]) / 1024:.1f} MiB"
