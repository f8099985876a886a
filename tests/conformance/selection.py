"""Which of a suite's cases a run is about."""

from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from .errors import RunError


@dataclass(frozen=True)
class Selection:
    include: Sequence[str]
    exclude: Sequence[str]
    names: frozenset[str] | None
    every: int

    def apply(self, cases: Sequence[str]) -> list[str]:
        """Filters first and samples what is left, so the same options give the same cases."""
        return [case for case in cases if self._wants(case)][::self.every]

    def check_names(self, known: set[str]) -> None:
        if unknown := sorted((self.names or frozenset()) - known):
            raise RunError(f"{len(unknown)} of the listed cases are in none of the chosen "
                           f"modules; the first is {unknown[0]!r}")

    def _wants(self, case: str) -> bool:
        return ((self.names is None or case in self.names)
                and (not self.include or any(fnmatchcase(case, glob) for glob in self.include))
                and not any(fnmatchcase(case, glob) for glob in self.exclude))


def read_names(path: Path) -> frozenset[str]:
    """One name a line. Blank lines and lines that start with # are passed over."""
    try:
        lines = [line.strip() for line in path.read_text().splitlines()]
    except (OSError, UnicodeError) as error:
        raise RunError(f"cannot read the list of cases {path}: {error}") from error
    return frozenset(line for line in lines if line and not line.startswith("#"))
