"""The three ways for one QEMU guest to draw, and the time that it takes to boot, under TCG."""

import contextlib
import shlex
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from statistics import median

from ..conformance import glmark2
from ..conformance.errors import RunError
from .bench import Bench
from .frame_time import frame_time
from .summary import summarise

_MESA = "__EGL_VENDOR_LIBRARY_FILENAMES=/usr/share/glvnd/egl_vendor.d/50_mesa.json"
# The first word of each is how GL_RENDERER starts.
_WAYS = {"goldpipe": [], "goldpipe no-highp": ["GOLDPIPE_PROPERTIES=goldpipe.highp=0"],
         "virgl": [_MESA], "llvmpipe": [_MESA, "LIBGL_ALWAYS_SOFTWARE=1"]}
_FRAMES = {"goldpipe": 256, "virgl": 64, "llvmpipe": 4}
_OFF_SCREEN = ("glmark2-es2-wayland", "--off-screen")
_UNDER_WESTON = """
    unshare -r setsid -c weston --no-config --socket=own --log=/dev/null </dev/tty1 &
    until [ -S "$XDG_RUNTIME_DIR/own" ]; do sleep 0.2; done
    sleep 4  # Its desktop is still starting, and fades in.
    WAYLAND_DISPLAY=own "$@" && kill $! && wait"""
_END = "-- the command has ended with "

Shell = Callable[..., list[str]]


def report(bench: Bench) -> Iterator[str]:
    boots = [_boot(bench) for _ in range(1 + bench.rounds)][1:]
    yield ("From the command to the program's start: "
           f"{median(boots):.1f} s ({min(boots):.1f}-{max(boots):.1f})")
    with _guest(bench) as shell:
        yield from _compare_draws(bench, shell)
        yield from _compare_scenes(bench, shell, list(_FRAMES))


def compare_with_virgl(bench: Bench) -> Iterator[str]:
    with _guest(bench) as shell:
        yield from _compare_scenes(bench, shell, ["virgl", "goldpipe", "goldpipe no-highp"])


def report_kms(bench: Bench) -> Iterator[str]:
    """The guest drives the display: by itself, and under a weston that draws in the same way."""
    ways = ["virgl", "goldpipe"]
    # glmark2-es2-drm fails on any driver if the mode is its own default size, 800x600.
    with _guest(bench, "--kms", "--display", "1024x600") as shell:
        yield "glmark2-es2-drm"
        yield from _compare_scenes(bench, shell, ways,
                                   command=["glmark2-es2-drm", "--visual-config=alpha=0"])
        yield "glmark2-es2-wayland under weston"
        yield from _compare_scenes(bench, shell, ways, size="640x480",
                                   command=["sh", "-c", _UNDER_WESTON, "sh", "glmark2-es2-wayland"])


def _boot(bench: Bench) -> float:
    start = time.perf_counter()
    with _guest(bench) as shell:
        shell("goldpipe", "true")
        return time.perf_counter() - start


@contextlib.contextmanager
def _guest(bench: Bench, *options: str) -> Iterator[Shell]:
    """Gives a function that runs a command in the guest in one of the ways, for its lines."""
    side = bench.pipe("--vm", "--no-kvm", "--headless", *options, transport="virtio-gpu")
    with subprocess.Popen([*side.prefix, "sh"], env=side.environment, text=True, errors="replace",
                          cwd=bench.goldpipe.parents[1],
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as guest:
        def shell(way: str, *command: str) -> list[str]:
            words = shlex.join(["env", *_WAYS[way], *command])
            print(f"{words} </dev/null; echo '{_END}'$?", file=guest.stdin, flush=True)
            lines = []
            while (line := guest.stdout.readline()) and not line.startswith(_END):
                lines.append(line.rstrip("\n"))
            if line != f"{_END}0\n":
                raise RunError(f"{command[0]} failed on {way}: {' '.join(lines[-3:])}")
            return lines

        yield shell


def _compare_draws(bench: Bench, shell: Shell) -> Iterator[str]:
    def measure(name: str, way: str) -> float:
        line, = shell(way, bench.program("workload"), name, str(_FRAMES[way]))
        return 1000 * float(line.split()[0])

    return summarise(bench.interleave(["draws"], list(_FRAMES), measure))


def _compare_scenes(bench: Bench, shell: Shell, ways: Sequence[str], size: str = "800x600",
                    command: Sequence[str] = _OFF_SCREEN) -> Iterator[str]:
    """Mesa is slow to load in a guest, so a way runs all of its scenes in one process."""
    def run(way: str, benchmarks: list[str]) -> dict[str, str]:
        options = ["--size", size, *(word for each in benchmarks for word in ("-b", each))]
        output = glmark2.parse(shell(way, *command, *options))
        if not output.renderer.startswith(way.split()[0]):
            raise RunError(f"GL_RENDERER is {output.renderer!r} in place of {way}")
        return output.scenes

    scenes = bench.chosen(run("goldpipe", [":nframes=1"]))
    times = {scene: {way: [] for way in ways} for scene in scenes}

    def measure(_: str, way: str) -> float:
        said = run(way, [f"{scene}:duration={bench.duration:f}" for scene in scenes])
        for scene, text in zip(scenes, said.values(), strict=True):
            if (milliseconds := frame_time(text)) is None:
                raise RunError(f"{way} gave no frame time for {scene}: {text}")
            times[scene][way].append(milliseconds)
        return 0

    for way in ways:  # This fills the shader caches.
        run(way, [f"{scene}:nframes=1" for scene in scenes])
    bench.interleave([""], ways, measure)
    return summarise(times)
