"""Real programs' frame times, and the round trips in each of their frames."""

import json
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..conformance.errors import RunError
from ..conformance.report import table
from ..conformance.sides import host_side
from .bench import Bench
from .real_programs import ALL, FRAME_CLOCK, TIMED
from .summary import summarise

# Any less, and a program would still be compiling its shaders.
_SHORTEST_SECONDS = 3
_WINDOW_SYSTEMS = {
    "x11": {"XDG_SESSION_TYPE": "x11", "SDL_VIDEODRIVER": "x11", "GDK_BACKEND": "x11"},
    "wayland": {"XDG_SESSION_TYPE": "wayland", "SDL_VIDEODRIVER": "wayland",
                "GDK_BACKEND": "wayland"}}


def _with_frame_clock(bench: Bench) -> Bench:
    return replace(bench, environment={**bench.environment,
                                       FRAME_CLOCK: bench.program("libframe_clock.so")})


def compare(bench: Bench) -> Iterator[str]:
    """Both draw into a window on the same X server."""
    bench = _with_frame_clock(bench)
    seconds = max(bench.duration, _SHORTEST_SECONDS)
    pipe = bench.pipe("--headless", "--x11", "host")
    sides = {"host": host_side(bench.environment),
             "shm": replace(pipe, prefix=(*pipe.prefix, "env", "-u", "WAYLAND_DISPLAY"))}
    names = bench.chosen(TIMED)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as homes:
        def measure(name: str, side: str) -> float:
            home = Path(homes, f"{name}-{side}")
            if not home.exists():
                home.mkdir()
                TIMED[name](sides[side], 1, home)  # This fills the caches.
            return TIMED[name](sides[side], seconds, home)

        yield from summarise(bench.interleave(names, list(sides), measure))


def count_round_trips(bench: Bench) -> Iterator[str]:
    bench = _with_frame_clock(bench)
    rows = [["program", "windows", "round trips a frame", "the calls that made them"]]
    for name in bench.chosen(ALL):
        for system, settings in _WINDOW_SYSTEMS.items():
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
                trace = Path(home, "trace.json")
                side = bench.pipe("--headless", "--x11", "host", "--trace", str(trace))
                hidden = "WAYLAND_DISPLAY" if system == "x11" else "DISPLAY"
                side = replace(side, prefix=(*side.prefix, "env", "-u", hidden),
                               environment={**side.environment, **settings})
                ALL[name](side, max(bench.duration, _SHORTEST_SECONDS), Path(home))
                calls = _steady_round_trips(f"{name} on {system}", trace)
            rows.append([name, system, f"{sum(calls.values()):.2f}",
                         ", ".join(f"{call} {each:.2f}" for call, each in calls.items())])
    yield from table(rows)


def _times_of(name: str, events: list[dict[str, Any]]) -> list[float]:
    return sorted(event["ts"] for event in events if event["name"] == name)


def _steady_round_trips(name: str, trace: Path) -> dict[str, float]:
    """For each frame of the run's second half, by the call that caused them."""
    events = json.loads(trace.read_text())["traceEvents"]
    # With no render node, Chromium on Wayland reads its frames back and never swaps.
    swaps = _times_of("swap", events) or _times_of("compose", events)
    if len(swaps) < 10:
        raise RunError(f"{name} drew only {len(swaps)} frames through the pipe")
    swaps = swaps[len(swaps) // 2:-2]
    calls = Counter(event["name"] for event in events
                    if event.get("cat") == "round trip" and swaps[0] <= event["ts"] < swaps[-1])
    return {call: count / (len(swaps) - 1) for call, count in calls.most_common()}
