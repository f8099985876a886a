"""The time to compose layers, and how evenly frames reach the display."""

from collections.abc import Iterator
from statistics import median

from ..conformance.report import table
from .bench import Bench, output_of

_LAYER_COUNTS = (1, 8, 64)
_PACED_FRAMES = 600


def report(bench: Bench) -> Iterator[str]:
    program = bench.program("composition")
    full_hd = bench.pipe("--headless", "--display", "1920x1080")

    def compose(_: str, count: str) -> float:
        return 1000 * float(output_of(full_hd, program, "layers", count))

    times = bench.interleave([""], [str(count) for count in _LAYER_COUNTS], compose)[""]
    yield from table([
        ["translucent 1080p layers", "ms (lowest-highest round)", "ms a layer"],
        *([count, f"{median(each):.1f} ({min(each):.1f}-{max(each):.1f})",
           f"{median(each) / int(count):.2f}"]
          for count, each in times.items())])
    for name, options in (("in the window", ()), ("headless", ("--headless",))):
        missed = int(output_of(bench.pipe(*options), program, "pacing", str(_PACED_FRAMES)))
        yield f"720p at 60 Hz, {name}: {missed} refreshes missed in {_PACED_FRAMES} frames"
