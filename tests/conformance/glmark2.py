"""Runs glmark2-es2 and reads what it prints."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from .errors import RunError
from .process import capture
from .sides import Side

PIPE_RENDERER = "goldpipe ("
SOFTWARE_RENDERER = "goldpipe software ("

_RENDERER = re.compile(r"\s*GL_RENDERER:\s*(.*)")
_SCENE = re.compile(r"\[(\w+)\] (<default>|\w[\w-]*=[^\s:]*(?::[\w-]+=[^\s:]*)*):")


@dataclass(frozen=True)
class Output:
    renderer: str
    scenes: dict[str, str]  # What was said of each scene, by the name that --benchmark takes.


def parse(lines: Sequence[str]) -> Output:
    renderer = ""
    scenes: dict[str, str] = {}
    scene = None
    for line in lines:
        if match := _RENDERER.fullmatch(line):
            renderer = match[1]
        elif match := _SCENE.match(line):
            scene = match[1] if match[2] == "<default>" else f"{match[1]}:{match[2]}"
            scenes[scene] = line[match.end(2) + 1:].strip()
        elif line.startswith("==="):
            scene = None
        elif scene:
            # A driver's warning can split a scene's line in two.
            scenes[scene] = f"{scenes[scene]} {line.strip()}".strip()
    return Output(renderer, scenes)


def run(side: Side, arguments: Sequence[str], seconds: float, renderer_prefix: str = "",
        program: str = "glmark2-es2") -> Output:
    """`renderer_prefix` guards against measuring some other driver than the one meant."""
    output = parse(capture([*side.prefix, program, *arguments], side.environment, seconds))
    if not output.renderer.startswith(renderer_prefix):
        raise RunError(f"{side.name}: GL_RENDERER is {output.renderer!r}, "
                       f"which does not start with {renderer_prefix!r}")
    if not output.scenes:
        raise RunError(f"{side.name}: {program} ran no scene")
    return output
