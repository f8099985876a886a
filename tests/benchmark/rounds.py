"""Takes the measurements, interleaved so that a busy machine slows every contender alike."""

import sys
from collections.abc import Sequence

from ..conformance import glmark2
from ..conformance.errors import RunError
from .contenders import Contender
from .frame_time import frame_time

# Milliseconds a frame, by scene, then by contender, then by round.
Times = dict[str, dict[str, list[float]]]

_SPARE_SECONDS = 300


def warm_up(contender: Contender) -> glmark2.Output:
    """Draws each default scene briefly, which names the scenes and fills the shader cache."""
    return _run(contender, ":nframes=2", 0)


def measure(contenders: Sequence[Contender], scenes: Sequence[str],
            duration: float, rounds: int) -> Times:
    """The contenders run each scene back to back, and take turns at going first."""
    times: Times = {scene: {each.side.name: [] for each in contenders} for scene in scenes}
    for number in range(rounds):
        print(f"round {number + 1} of {rounds}", file=sys.stderr, flush=True)
        for position, scene in enumerate(scenes):
            first = (number + position) % len(contenders)
            for contender in [*contenders[first:], *contenders[:first]]:
                times[scene][contender.side.name].append(_time_scene(contender, scene, duration))
    return times


def _time_scene(contender: Contender, scene: str, duration: float) -> float:
    output = _run(contender, f"{scene}:duration={duration:f}", duration)
    text = " ".join(output.scenes.values())
    milliseconds = frame_time(text)
    if milliseconds is None:
        raise RunError(f"{contender.side.name} gave no frame time for {scene}: {text}")
    return milliseconds


def _run(contender: Contender, benchmark: str, duration: float) -> glmark2.Output:
    return glmark2.run(contender.side, ["--off-screen", "--benchmark", benchmark],
                       duration + _SPARE_SECONDS, contender.renderer_prefix)
