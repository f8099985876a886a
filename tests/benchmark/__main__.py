"""Runs off-screen glmark2-es2 on the host's driver and through the pipe, in interleaved rounds,
and prints the ratios of the frame times."""

import argparse
import contextlib
import os
from fnmatch import fnmatchcase

from ..conformance.arguments import (
    add_goldpipe_option, positive_integer, require_goldpipe, run_command, seconds)
from ..conformance.display import hold_display
from ..conformance.errors import RunError
from ..conformance.glmark2 import PIPE_RENDERER
from ..conformance.sides import MALLOC_SETTINGS, TRANSPORTS, host_side, pipe_side
from .contenders import Contender, virgl
from .rounds import measure, warm_up
from .summary import summarise


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 -m tests.benchmark", description=__doc__)
    add_goldpipe_option(parser)
    parser.add_argument("--transport", nargs="*", choices=TRANSPORTS, default=["shm"],
                        help="the pipes to measure (default: shm)")
    parser.add_argument("--virgl", action="store_true", help="measure Mesa's virgl as well")
    parser.add_argument("--duration", type=seconds, default=1.0, metavar="SECONDS",
                        help="of one scene in one round (default: %(default)s)")
    parser.add_argument("--rounds", type=positive_integer, default=5, metavar="N",
                        help="(default: %(default)s)")
    parser.add_argument("--scene", action="append", metavar="GLOB",
                        help="only scenes that match; repeatable (default: glmark2's default set)")
    options = parser.parse_args()
    if not options.transport and not options.virgl:
        parser.error("nothing to compare with the host: name a transport or pass --virgl")
    return options


def choose_scenes(contenders: list[Contender], globs: list[str]) -> list[str]:
    """Warms every contender up, and says which driver each one reached."""
    outputs = [warm_up(contender) for contender in contenders]
    for contender, output in zip(contenders, outputs):
        print(f"{contender.side.name}: {output.renderer}", flush=True)
    known = list(outputs[0].scenes)
    scenes = [scene for scene in known if any(fnmatchcase(scene, glob) for glob in globs)]
    if not scenes:
        raise RunError("\n  ".join(["--scene matches none of these:", *known]))
    return scenes


def main() -> int:
    options = parse_options()
    environment = {**os.environ, **MALLOC_SETTINGS}
    contenders = [Contender(host_side(environment))]
    for transport in dict.fromkeys(options.transport):
        require_goldpipe(options.goldpipe)
        side = pipe_side(options.goldpipe, transport, environment)
        contenders.append(Contender(side, PIPE_RENDERER))
    with hold_display(), contextlib.ExitStack() as servers:
        if options.virgl:
            contenders.append(servers.enter_context(virgl(environment)))
        scenes = choose_scenes(contenders, options.scene or ["*"])
        times = measure(contenders, scenes, options.duration, options.rounds)
    print(*summarise(times), sep="\n")
    return 0


if __name__ == "__main__":
    run_command(main)
