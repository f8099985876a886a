"""What the composer costs a full-screen program, a blinking cursor, a key and an idle desktop."""

from collections.abc import Iterator
from statistics import median

from ..conformance import glmark2
from ..conformance.errors import RunError
from .bench import Bench, output_of
from .frame_time import frame_time
from .summary import summarise

_SIZE = "1280x720"
_SCENES = ("build:use-vbo=true", "shading:shading=phong", "effect2d", "jellyfish",
           "desktop:effect=blur:passes=1:windows=4")
_FRAMES = "120"
_PRESSES = "60"
_IDLE_SECONDS = "5"
_REFRESH_SECONDS = 1 / 60
_SPARE_SECONDS = 300


def compare_full_screen(bench: Bench) -> Iterator[str]:
    """Each draws at the display's size, as fast as it can, with no window on the host."""
    side = bench.pipe("--headless", "--display", _SIZE, "--x11", "composer")
    entrants = {"off-screen": ("glmark2-es2-wayland", "--off-screen", "--size", _SIZE),
                "Wayland": ("glmark2-es2-wayland", "--fullscreen"),
                "X11": ("glmark2-es2", "--fullscreen")}

    def measure(scene: str, name: str) -> float:
        program, *options = entrants[name]
        options += ["--benchmark", f"{scene}:duration={bench.duration:f}"]
        output = glmark2.run(side, options, bench.duration + _SPARE_SECONDS,
                             glmark2.PIPE_RENDERER, program)
        milliseconds = frame_time(" ".join(output.scenes.values()))
        if milliseconds is None:
            raise RunError(f"{name} gave no frame time for {scene}")
        return milliseconds

    yield from summarise(bench.interleave(bench.chosen(_SCENES), list(entrants), measure))


def report(bench: Bench) -> Iterator[str]:
    program = str(bench.goldpipe.parents[1] / "tests" / "desktop" / "desktop_costs")
    sides = {"headless": bench.pipe("--display", "1920x1080", "--headless"),
             "in the window": bench.pipe("--display", "1920x1080")}

    def measure(where: str, change: str) -> float:
        return 1000 * float(output_of(sides[where], program, change, _FRAMES))

    yield "CPU time of the renderer and the composer, with eight windows at 1080p"
    yield from summarise(bench.interleave(list(sides), ["move", "blink"], measure))

    # The host's driver may have a shader to compile for the first.
    first, *delays = [float(line) / _REFRESH_SECONDS
                      for line in output_of(bench.pipe(), program, "key", _PRESSES).split()]
    yield (f"From a key to the host's window, in refreshes: median {median(delays):.2f}, "
           f"longest {max(delays):.2f} of {len(delays)}, after a first of {first:.2f}")
    idle = float(output_of(sides["in the window"], program, "idle", _IDLE_SECONDS))
    yield f"Idle for {_IDLE_SECONDS} s: {1000 * idle:.3f} ms of CPU"
