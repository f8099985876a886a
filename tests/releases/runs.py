"""Runs a scene with one tree as the guest and another as the host, and proves that it was so.

The proof is the dynamic loader's log of every program that started and every library it loaded.
"""

import contextlib
import json
import os
import re
import secrets
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from tests.releases.errors import Failure
from tests.releases.pictures import pixels_of
from tests.releases.trees import Tree

PATIENCE_SECONDS = 120
DISPLAY = "320x240"

# Pixels, by where they were seen.
Pictures = dict[str, bytes]


@dataclass(frozen=True)
class Scene:
    name: str
    command: Sequence[str | Path]
    is_shown: bool = True  # Then the run has a screenshot, and so has its replay.


@dataclass(frozen=True)
class Pairing:
    """By `run`, all but the program's libraries are the host's.

    By `run --connect`, the launcher and the composer are the guest's too.
    """

    guest: Tree
    host: Tree
    transport: str = "shm"
    connects: bool = False

    def __str__(self) -> str:
        way = "run --connect" if self.connects else "run"
        return f"guest {self.guest.name}, host {self.host.name}, {way}, {self.transport}"


def logging_to(folder: Path, log: str) -> dict[str, str]:
    return {"LD_DEBUG": "files", "LD_DEBUG_OUTPUT": str(folder / log)}


def logged(folder: Path, log: str, event: str) -> set[Path]:
    text = "".join(file.read_text(errors="replace") for file in folder.glob(log + ".*"))
    return {Path(path).resolve() for path in re.findall(f"{event}: (/.*)", text)}


def require_started(folder: Path, log: str, part: str, expected: set[Path]) -> None:
    started = {path for path in logged(folder, log, "transferring control") if part in path.name}
    if started != {path.resolve() for path in expected}:
        raise Failure(f"the wrong {part} ran: {sorted(map(str, started))}")


def require_libraries_of(guest: Tree, folder: Path) -> None:
    loaded = logged(folder, "program", "calling init")
    own = guest.libraries.resolve()
    if (own / "libGLES_emulation.so").resolve() not in loaded:
        raise Failure(f"the driver in {own} was not loaded")
    for path in loaded:
        is_driver = re.search(r"/lib/goldpipe/|_dri\.so|libgallium", str(path))
        if is_driver and not path.is_relative_to(own):
            raise Failure(f"the program loaded {path}")


@contextlib.contextmanager
def serving(command: Sequence[str | Path], environment: dict[str, str]) -> Iterator[str]:
    """Keeps a server running, and gives the first line that it prints."""
    with subprocess.Popen(command, env=os.environ | environment, stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout is not None
            line = server.stdout.readline().strip()
            if not line:
                raise Failure(f"{command[0]} did not start")
            yield line
        finally:
            server.terminate()


def finish(command: Sequence[str | Path], folder: Path, environment: dict[str, str]) -> None:
    try:
        done = subprocess.run(command, cwd=folder, env=os.environ | environment,
                              stdin=subprocess.DEVNULL, capture_output=True, text=True,
                              errors="replace", timeout=PATIENCE_SECONDS)
    except subprocess.TimeoutExpired as error:
        raise Failure(f"it hangs, and was ended after {PATIENCE_SECONDS} seconds") from error
    # goldpipe is silent unless something is wrong.
    if done.returncode != 0 or done.stderr:
        raise Failure(f"it exited with {done.returncode}\n{done.stderr}")


def pictures_in(folder: Path) -> Pictures:
    pictures = {}
    if (folder / "screen.png").exists():
        pictures["screenshot"] = pixels_of((folder / "screen.png").read_bytes())
    if (folder / "pixels").exists():
        pictures["program's own reading"] = (folder / "pixels").read_bytes()
    return pictures


def draw(scene: Scene, pairing: Pairing, capture: Path | None = None) -> Pictures:
    guest, host = pairing.guest, pairing.host
    launcher = guest if pairing.connects else host
    with tempfile.TemporaryDirectory() as scratch, contextlib.ExitStack() as stack:
        folder = Path(scratch)
        environment = {}
        options: list[str | Path] = ["--gpu", "host", "--headless", "--display", DISPLAY,
                                     "--stats", "stats.json"]
        if scene.is_shown:
            options += ["--screenshot", "screen.png"]
        if capture:
            options += ["--record", capture]
        if pairing.connects:
            environment["GOLDPIPE_TOKEN"] = secrets.token_hex(16)
            address = "tcp:127.0.0.1:0" if pairing.transport == "tcp" else f"unix:{folder}/host"
            line = stack.enter_context(serving(
                [host.command, "host", "--headless", "--listen", address],
                environment | logging_to(folder, "service")))
            options += ["--connect", line[line.index(address.partition(":")[0] + ":"):]]
        else:
            options += ["--transport", pairing.transport]

        choice = logging_to(folder, "program") | {
            "LD_LIBRARY_PATH": str(guest.libraries),
            "__EGL_VENDOR_LIBRARY_FILENAMES": str(guest.libraries / "goldpipe_egl.json")}
        finish([launcher.command, "run", *options, "--",
                "env", *(f"{name}={value}" for name, value in choice.items()), *scene.command],
               folder, environment | logging_to(folder, "launcher"))

        require_libraries_of(guest, folder)
        require_started(folder, "launcher", "composer", {launcher.program("goldpipe-composer")})
        require_started(folder, "*", "renderer", {host.program("goldpipe-renderer")})
        if pairing.connects:
            require_started(folder, "launcher", "renderer", set())
        stats = json.loads((folder / "stats.json").read_text())
        if (stats["gpu_mode"], stats["transport"]) != ("host", pairing.transport) \
                or stats["calls"] == 0:
            raise Failure(f"it did not draw through that pipe: {stats}")
        pictures = pictures_in(folder)
    return pictures


def replay(capture: Path, host: Tree) -> Pictures:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        finish([host.command, "replay", capture, "--headless", "--screenshot", "screen.png"],
               folder, logging_to(folder, "launcher"))
        require_started(folder, "launcher", "renderer", {host.program("goldpipe-renderer")})
        return pictures_in(folder)
