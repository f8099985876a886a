"""Runs a few of Debian's desktop GL programs with no special flag, and checks that each drew
through the pipe and left a picture."""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path

from .arguments import add_goldpipe_option, require_goldpipe, run_command
from .display import hold_display

_GLMARK2 = ("--size", "200x200", "--benchmark", "shading:nframes=20")
PROGRAMS = (
    ("timeout", "3", "glxgears"),
    ("glmark2", *_GLMARK2),
    ("glmark2-wayland", *_GLMARK2),
)
_TIMED_OUT = 124
_SMALLEST_PICTURE = 3000  # A blank one takes a fraction of this as a PNG.


def find_fault(goldpipe: Path, mode: str, command: tuple[str, ...]) -> str | None:
    with tempfile.TemporaryDirectory() as folder:
        stats, picture = Path(folder, "stats.json"), Path(folder, "picture.png")
        done = subprocess.run(
            [goldpipe, "run", "--gpu", mode, "--headless", "--display", "200x200", "--stats", stats,
             "--screenshot", picture, "--", *command], capture_output=True, text=True, timeout=120)
        if done.returncode != (_TIMED_OUT if command[0] == "timeout" else 0):
            return f"it ended with status {done.returncode}: {done.stderr}"
        if json.loads(stats.read_text())["frames"] == 0:
            return "no frame went through the pipe"
        return None if picture.stat().st_size >= _SMALLEST_PICTURE else "its picture is blank"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_goldpipe_option(parser)
    goldpipe = parser.parse_args().goldpipe
    require_goldpipe(goldpipe)
    faults = 0
    with hold_display():
        for mode in "host", "software":
            for command in PROGRAMS:
                fault = find_fault(goldpipe, mode, command)
                print(f"{' '.join(command)}, with --gpu {mode}: {fault or 'it drew'}")
                faults += fault is not None
    return 1 if faults else 0


if __name__ == "__main__":
    run_command(main)
