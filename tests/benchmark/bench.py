"""What every part of the benchmark is given, and the interleaving that they share."""

import math
import subprocess
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from ..conformance.errors import RunError
from ..conformance.sides import Side, pipe_side
from ..conformance.virgl import PEER
from .contenders import Contender

# Milliseconds a frame, by scene, then by contender, then by round.
Times = dict[str, dict[str, list[float]]]

_LONGEST_SECONDS = 600


@dataclass(frozen=True)
class Bench:
    goldpipe: Path
    environment: Mapping[str, str]
    duration: float
    rounds: int
    globs: Sequence[str]
    contenders: Sequence[Contender]  # The host's driver is the first.
    other_goldpipe: Path | None

    @property
    def host(self) -> Side:
        return self.contenders[0].side

    def pipe(self, *options: str, transport: str = "shm") -> Side:
        return pipe_side(self.goldpipe, transport, self.environment,
                         ("--gpu", "host", *options))

    def program(self, name: str) -> str:
        """One of those that are built from tests/workloads."""
        return str(self.goldpipe.parents[1] / "tests" / "workloads" / name)

    def chosen(self, names: Iterable[str]) -> list[str]:
        known = list(names)
        chosen = [name for name in known if any(fnmatchcase(name, glob) for glob in self.globs)]
        if not chosen:
            raise RunError("\n  ".join(["--only matches none of these:", *known]))
        return chosen

    def interleave(self, scenes: Sequence[str], names: Sequence[str],
                   measure: Callable[[str, str], float]) -> Times:
        """The contenders run each scene back to back, and take turns at going first. So a busy
        machine slows them all alike."""
        times: Times = {scene: {name: [] for name in names} for scene in scenes}
        for number in range(self.rounds):
            for position, scene in enumerate(scenes):
                first = (number + position) % len(names)
                for name in [*names[first:], *names[:first]]:
                    times[scene][name].append(_attempt(measure, scene, name))
        return times


def _attempt(measure: Callable[[str, str], float], scene: str, name: str) -> float:
    """The peer's failure is a result, given as NaN. Anyone else's ends the benchmark."""
    try:
        return measure(scene, name)
    except RunError:
        if name != PEER:
            raise
        return math.nan


def output_of(side: Side, *command: str) -> str:
    done = subprocess.run([*side.prefix, *command], env=side.environment, capture_output=True,
                          text=True, timeout=_LONGEST_SECONDS, stdin=subprocess.DEVNULL)
    if done.returncode != 0:
        raise RunError(f"{' '.join(command)} failed on {side.name}: {done.stderr.strip()}")
    return done.stdout
