"""glmark2's scenes, off the screen and in a window."""

from collections.abc import Iterator, Sequence

from ..conformance import glmark2
from ..conformance.errors import RunError
from .bench import Bench
from .contenders import Contender
from .frame_time import frame_time
from .summary import summarise

_SPARE_SECONDS = 300


def compare_off_screen(bench: Bench) -> Iterator[str]:
    return compare(bench, {each.side.name: (each, "glmark2-es2") for each in bench.contenders},
                   ["--off-screen"])


def compare_desktop(bench: Bench) -> Iterator[str]:
    """Desktop GL through GLX, off the screen."""
    return compare(bench, {each.side.name: (each, "glmark2") for each in bench.contenders},
                   ["--off-screen"])


def compare_windowed(bench: Bench) -> Iterator[str]:
    """The host's driver on X11, against the pipe through the composer and on X11."""
    pipe = Contender(bench.pipe(), glmark2.PIPE_RENDERER)
    return compare(bench, {"host": (bench.contenders[0], "glmark2-es2"),
                           "composer": (pipe, "glmark2-es2-wayland"),
                           "x11": (pipe, "glmark2-es2")}, [])


def compare(bench: Bench, entrants: dict[str, tuple[Contender, str]],
            options: Sequence[str]) -> Iterator[str]:
    def run(name: str, benchmark: str) -> glmark2.Output:
        contender, program = entrants[name]
        return glmark2.run(contender.side, [*options, "--benchmark", benchmark],
                           bench.duration + _SPARE_SECONDS, contender.renderer_prefix, program)

    def measure(scene: str, name: str) -> float:
        text = " ".join(run(name, f"{scene}:duration={bench.duration:f}").scenes.values())
        milliseconds = frame_time(text)
        if milliseconds is None:
            raise RunError(f"{name} gave no frame time for {scene}: {text}")
        return milliseconds

    # Drawing each scene briefly names the scenes, and fills the shader caches.
    outputs = [run(name, ":nframes=2") for name in entrants]
    yield from summarise(bench.interleave(bench.chosen(outputs[0].scenes), list(entrants), measure))
