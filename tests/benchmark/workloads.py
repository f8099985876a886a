"""The workloads of tests/workloads: their times, and what a frame of each costs the pipe."""

import json
import math
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from statistics import median

from ..conformance.errors import RunError
from ..conformance.report import table
from ..conformance.sides import TRANSPORTS, Side, pipe_side
from .bench import Bench, output_of
from .summary import summarise

MAIN = ("draws", "checked-draws", "toolkit", "scene", "mapping", "upload", "readback", "objects")
OTHERS = ("start-up", "async-readback", "volume-upload", "threads")
DESKTOP = ("immediate", "lists", "persistent")

_DELAY_MILLISECONDS = 10
_COUNTED_FRAMES = 20
_TRIAL_STEPS = 1000
# On a shim the driver uses a buffer again only after 32 more frames.
_WARM_UP = 70
_ON_DRIVER = Path(__file__).parents[2] / "scripts" / "on-driver"


@dataclass(frozen=True)
class Run:
    milliseconds: float
    checksum: str
    peak_kib: int


def run(bench: Bench, side: Side, name: str, frames: int, scale: int = 1,
        warm_up: int = 3) -> Run:
    seconds, checksum, peak = output_of(
        side, bench.program("workload"), name, *map(str, (frames, scale, warm_up))).split()[:3]
    return Run(1000 * float(seconds), checksum, int(peak))


def wrapped(side: Side, *command: str) -> Side:
    return replace(side, prefix=(*side.prefix, *command))


def on_driver(side: Side, driver: str) -> Side:
    return replace(side, prefix=(str(_ON_DRIVER), driver, *side.prefix))


def compare(bench: Bench) -> Iterator[str]:
    sides = [each.side for each in bench.contenders]
    names = bench.chosen([*MAIN, *OTHERS, *DESKTOP])
    for group in (MAIN, OTHERS, DESKTOP):
        # A socket has no persistent mappings.
        able = [side for side in sides if group is not DESKTOP or side.name not in ("unix", "tcp")]
        if chosen := [name for name in group if name in names]:
            yield from _compare(bench, chosen, able)
    yield "For each frame, on shared memory"
    yield from table([["workload", "round trips", "bytes to host", "bytes to guest",
                       "guest's system calls"], *([name, *_count(bench, name)] for name in names)])


def compare_on_gpu_driver(bench: Bench) -> Iterator[str]:
    """On radeonsi's shim, which leaves the second core free as a GPU would."""
    threaded = replace(on_driver(bench.host, "radeonsi-threaded"), name="GL thread")
    sides = [on_driver(side, "radeonsi") for side in _host_and_pipes(bench)]
    return _compare(bench, bench.chosen(MAIN), [*sides, threaded])


def compare_computing(bench: Bench) -> Iterator[str]:
    """The scene, with as much arithmetic between its calls as those take on the host's driver."""
    sides = [bench.host, bench.pipe()]
    threaded = replace(on_driver(bench.host, "radeonsi-threaded"), name="GL thread")
    on_shim = [*(on_driver(side, "radeonsi") for side in sides), threaded]
    for driver, each in (("radeonsi's shim", on_shim), ("the system's driver", sides)):
        calls, arithmetic = (
            median(run(bench, each[0], name, 50, _TRIAL_STEPS, _WARM_UP).milliseconds
                   for _ in range(3))
            for name in ("scene", "arithmetic"))
        yield f"On {driver} the calls take {calls:.3f} ms a frame."
        yield from _compare(bench, ["computing"], each, round(_TRIAL_STEPS * calls / arithmetic))


def compare_with_other_build(bench: Bench) -> Iterator[str]:
    """On each pipe, the same program runs under the other build and under this one."""
    if bench.other_goldpipe is None:
        yield "No other build was given with --against."
        return
    for side in (each.side for each in bench.contenders if each.side.name in TRANSPORTS):
        other = pipe_side(bench.other_goldpipe, side.name, bench.environment)
        yield from _compare(bench, bench.chosen(MAIN), [replace(other, name="other build"), side])


def compare_on_one_core(bench: Bench) -> Iterator[str]:
    sides = [replace(side, prefix=("taskset", "--cpu-list", "0", *side.prefix))
             for side in (bench.host, bench.pipe())]
    yield "On the system's driver"
    yield from _compare(bench, bench.chosen(MAIN), sides)
    yield "On radeonsi's shim"
    yield from _compare(bench, bench.chosen(MAIN),
                        [on_driver(side, "radeonsi") for side in sides])


def compare_with_delay(bench: Bench) -> Iterator[str]:
    """The first column is the same relay with no delay."""
    def relayed(name: str, delay: int) -> Side:
        return replace(wrapped(bench.pipe(transport="tcp"), sys.executable, "-B", "-m",
                               "tests.benchmark.relay", str(delay)), name=name)

    sides = [relayed("undelayed", 0),
             relayed(f"{_DELAY_MILLISECONDS} ms each way", _DELAY_MILLISECONDS)]
    return _compare(replace(bench, duration=4 * bench.duration), ["draws", "toolkit"], sides)


def _host_and_pipes(bench: Bench) -> list[Side]:
    return [each.side for each in bench.contenders if each.side.name in ("host", *TRANSPORTS)]


def _compare(bench: Bench, names: Sequence[str], sides: Sequence[Side],
             scale: int = 1) -> Iterator[str]:
    by_name = {side.name: side for side in sides}
    warm_up = _WARM_UP if str(_ON_DRIVER) in sides[0].prefix else 3

    @cache
    def frames_for(name: str, side: str) -> int:
        """A power of two, so that contenders of like speed draw the same picture."""
        trial = run(bench, by_name[side], name, 20, scale, warm_up)
        wanted = 1000 * bench.duration / trial.milliseconds
        return 1 << max(2, round(math.log2(wanted)))

    def warmed(side: Side, name: str, count: int) -> Run:
        """Time is taken once the ring, the heap and the driver's pools have all been touched."""
        return run(bench, side, name, count, scale, warm_up=max(count // 4, warm_up))

    @cache
    def picture(name: str, count: int) -> str:
        return warmed(by_name.get("host", bench.host), name, count).checksum

    def measure(name: str, side: str) -> float:
        count = frames_for(name, side)
        result = warmed(by_name[side], name, count)
        if result.checksum != picture(name, count):
            raise RunError(f"{side} drew another picture than the host's driver for {name}")
        return result.milliseconds

    yield from summarise(bench.interleave(names, list(by_name), measure))


def _count(bench: Bench, name: str) -> list[str]:
    def totals(frames: int) -> list[int]:
        with tempfile.TemporaryDirectory() as folder:
            stats, calls = Path(folder, "stats"), Path(folder, "calls")
            run(bench, bench.pipe("--stats", str(stats)), name, frames)
            # Apart, since --stats has the guest send the times of its round trips.
            traced = wrapped(bench.pipe(), "strace", "-fc", "-U", "calls,name", "-o", str(calls))
            run(bench, traced, name, frames)
            counters = json.loads(stats.read_text())
            return [*(counters[key] for key in ("round_trips", "bytes_to_host", "bytes_to_guest")),
                    int(calls.read_text().split()[-2])]

    return [f"{(many - few) / _COUNTED_FRAMES:,.1f}"
            for few, many in zip(totals(2), totals(2 + _COUNTED_FRAMES))]
