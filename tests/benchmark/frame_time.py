"""Recovers a frame time from glmark2's two rounded figures."""

import math
import re

_FIGURES = re.compile(r"FPS: (\d+) FrameTime: (\d+\.(\d+)) ms")


def frame_time(text: str) -> float | None:
    """Milliseconds a frame, or None if `text` holds no measurement.

    FPS is a whole number, which is too coarse for slow scenes. FrameTime has three decimals, which
    is too coarse for fast ones. Each confines the true time to a range; this is the middle of
    where the ranges overlap.
    """
    match = _FIGURES.search(text)
    if not match or int(match[1]) == 0:
        return None
    fps, printed, half_step = int(match[1]), float(match[2]), 0.5 / 10.0 ** len(match[3])
    # glmark2 rounds FPS up.
    shortest = max(printed - half_step, 1000 / fps)
    longest = min(printed + half_step, 1000 / (fps - 1) if fps > 1 else math.inf)
    return (shortest + longest) / 2 if shortest <= longest else printed or None
