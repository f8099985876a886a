"""The comparison as text: the differences, a table of the modules and the closing line."""

from collections.abc import Iterator, Sequence

from .comparison import Comparison, Outcome
from .results import Result

_PIPE_SECTIONS = {
    Outcome.FLAKY: "Flaky: pass through the pipe only on a retry",
    Outcome.DIFFERENT: "Pass on the host and not through the pipe",
    Outcome.FATAL: "Crash or hang through the pipe",
}
_COLUMNS = ("module", "cases", "host passes", "pipe passes", "share", "flaky", "differ",
            "crash/hang", "not run", "host s", "pipe s")


def report(comparisons: Sequence[Comparison]) -> Iterator[str]:
    yield from _section(
        "Crash or hang on the host's driver, so not compared",
        [result for each in comparisons for result in each.host.values() if result.status.is_fatal])
    for outcome, title in _PIPE_SECTIONS.items():
        yield from _section(
            title, [each.pipe[case] for each in comparisons for case in each.having(outcome)])
    yield from table([_COLUMNS, *map(_row, comparisons)])
    for comparison in comparisons:
        yield from _notes(comparison)
    if not any(each.host_passes for each in comparisons):
        yield "No case passed on the host's driver, so there is nothing to compare."
    yield (f"{sum(each.passed for each in comparisons)} passed, "
           f"{sum(each.failed for each in comparisons)} failed, "
           f"{sum(each.skipped for each in comparisons)} skipped")


def table(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Aligns the first column to the left and the others to the right."""
    first_width, *widths = (max(map(len, column)) for column in zip(*rows))
    for first, *cells in rows:
        yield "  ".join([first.ljust(first_width), *map(str.rjust, cells, widths)])


def _section(title: str, results: Sequence[Result]) -> Iterator[str]:
    if results:
        yield f"{title} ({len(results)}):"
        for result in results:
            yield f"  {result.status:5}  {result.name}" + (result.message and f": {result.message}")
        yield ""


def _row(comparison: Comparison) -> list[str]:
    outcomes = (Outcome.FLAKY, Outcome.DIFFERENT, Outcome.FATAL, Outcome.MISSING)
    return [
        comparison.suite.name,
        *map(str, (len(comparison.cases), comparison.host_passes, comparison.passed)),
        _percentage(comparison.passed, comparison.passed + comparison.failed),
        *(str(len(comparison.having(outcome))) for outcome in outcomes),
        *(f"{sum(result.seconds for result in side.values()):.0f}"
          for side in (comparison.host, comparison.pipe)),
    ]


def _percentage(part: int, whole: int) -> str:
    """Rounds down, so that a share never looks as if it met a bar that it misses."""
    return f"{part * 10_000 // whole / 100:.2f}%" if whole else "-"


def _notes(comparison: Comparison) -> Iterator[str]:
    name = comparison.suite.name
    if comparison.having(Outcome.MISSING) or len(comparison.host) < len(comparison.cases):
        yield (f"{name}: PARTIAL results: of {len(comparison.cases)} cases, {len(comparison.host)} "
               f"have run on the host and {len(comparison.pipe)} through the pipe")
