"""Frame-time ratios against the first contender's, as a table."""

from collections.abc import Iterator, Sequence
from math import isnan
from statistics import geometric_mean, median

from ..conformance.report import table
from .bench import Times

_FAILED = "failed"


def summarise(times: Times) -> Iterator[str]:
    """Each ratio is taken within a round, where both runs met much the same load."""
    baseline, *names = next(iter(times.values()))
    ratios = {
        name: {scene: [own / host for own, host in zip(runs[name], runs[baseline], strict=True)]
               for scene, runs in times.items()}
        for name in names}
    yield "Frame time over the first column's: median of the rounds (lowest-highest round)"
    yield from table([
        ["scene", f"{baseline} ms", *names],
        *([scene, f"{median(runs[baseline]):.3f}", *(_scene(ratios[name][scene]) for name in names)]
          for scene, runs in times.items()),
        ["geometric mean", "", *(_overall(list(ratios[name].values())) for name in names)],
    ])


def _scene(ratios: Sequence[float]) -> str:
    return _FAILED if any(map(isnan, ratios)) else _cell(median(ratios), ratios)


def _overall(ratios_by_scene: Sequence[Sequence[float]]) -> str:
    """The mean of the scenes' medians, with the range of each whole round's own mean."""
    if any(isnan(ratio) for ratios in ratios_by_scene for ratio in ratios):
        return _FAILED
    by_round = [geometric_mean(ratios) for ratios in zip(*ratios_by_scene)]
    return _cell(geometric_mean(median(ratios) for ratios in ratios_by_scene), by_round)


def _cell(middle: float, samples: Sequence[float]) -> str:
    return f"{middle:.3f} ({min(samples):.2f}-{max(samples):.2f})"
