"""What is measured: the host's driver, goldpipe's pipes and software mode, and Mesa's virgl."""

import contextlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from ..conformance.glmark2 import PIPE_RENDERER, SOFTWARE_RENDERER
from ..conformance.sides import TRANSPORTS, Side, host_side, pipe_side
from ..conformance.virgl import PEER, virgl_side

NAMES = (*TRANSPORTS, "no-sandbox", "no-highp", "software", PEER)
_OPTIONS = {"no-sandbox": ("--no-sandbox",), "no-highp": ("--prop", "goldpipe.highp=0")}


@dataclass(frozen=True)
class Contender:
    side: Side
    renderer_prefix: str = ""


def open_contenders(names: Iterable[str], goldpipe: Path, environment: Mapping[str, str],
                    servers: contextlib.ExitStack) -> list[Contender]:
    """The host's driver, and then those that are named."""
    def open_one(name: str) -> Contender:
        if name == PEER:
            return Contender(servers.enter_context(virgl_side(environment)), "virgl")
        if name in _OPTIONS:
            side = pipe_side(goldpipe, "shm", environment, _OPTIONS[name])
            return Contender(replace(side, name=name), PIPE_RENDERER)
        if name == "software":
            side = pipe_side(goldpipe, "shm", environment, ("--gpu", "software"))
            return Contender(replace(side, name=name), SOFTWARE_RENDERER)
        return Contender(pipe_side(goldpipe, name, environment), PIPE_RENDERER)

    return [Contender(host_side(environment)), *map(open_one, dict.fromkeys(names))]
