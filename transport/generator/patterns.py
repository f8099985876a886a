"""The patterns of the side table: the shell's wildcards and braces."""

import fnmatch
import re
from collections.abc import Iterable, Mapping
from typing import Generic, TypeVar

Value = TypeVar("Value")

_INNERMOST_BRACES = re.compile(r"\{([^{}]*)\}")


def _expand(pattern: str) -> set[str]:
    braces = _INNERMOST_BRACES.search(pattern)
    if not braces:
        return {pattern}
    before, after = pattern[:braces.start()], pattern[braces.end():]
    return set().union(*(_expand(before + each + after) for each in braces[1].split(",")))


class Patterns(Generic[Value]):
    """Each has a value. It remembers which have held, since a misspelt one has no effect."""

    def __init__(self, values: Mapping[str, Value]) -> None:
        self._values = values
        self._expressions = {
            pattern: re.compile("|".join(map(fnmatch.translate, sorted(_expand(pattern)))))
            for pattern in values}
        self.unused = set(values)

    def find(self, name: str) -> Value | None:
        """The value of the first that matches."""
        for pattern, expression in self._expressions.items():
            if expression.match(name):
                self.unused.discard(pattern)
                return self._values[pattern]
        return None


def any_of(patterns: Iterable[str]) -> Patterns[bool]:
    return Patterns(dict.fromkeys(patterns, True))
