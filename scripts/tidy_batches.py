"""Chooses the sources that clang-tidy can read as one text, without missing a finding in any.

The text is the sources end to end and not a list of includes, because some checks and warnings look
only at the main file. The rules about names only save time: tidy.py takes apart a batch that does
not compile.
"""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

# Enough to make the headers' share small, and few enough to keep every core busy.
MOST_SOURCES = 24

INCLUDE = re.compile(r'(?m)^#include (["<][^">]+[">]).*$')
# clang-format starts a line with a letter only at the level of a namespace.
DECLARATION = re.compile(
    r"(?m)^(?!namespace|using namespace|template|static_assert|public|private|protected)"
    r"(?=[a-zA-Z\[])[^=({;\n]*?(?<![:\w])(\w+)(?:\[\w*\])?(?: final)?(?: =| ?\{|\(|;| : )")
SHORTHAND = re.compile(r"(?m)^\s*(?:using [\w:]*::(\w+);|namespace (\w+) =)")


@dataclass(frozen=True)
class Source:
    path: Path
    text: str
    flags: tuple[str, ...]
    headers: frozenset[str]
    # The headers that the build precompiled for it, though it does not include them. The build has
    # shown that it needs no others, so only these could hide a missing include.
    borrowed: frozenset[str]

    @cached_property
    def names(self) -> set[str]:
        """Those that it declares in a namespace, less the macros that make tests."""
        return {name for name in DECLARATION.findall(self.text) if not name.isupper()}

    @cached_property
    def macros(self) -> dict[str, str]:
        return {flag.partition("=")[0]: flag for flag in self.flags if flag.startswith("-D")}

    @cached_property
    def xlib(self) -> set[str]:
        """Its headers whose macros and global names break code that does not expect them."""
        return {each for each in self.headers if each.endswith(("/Xlib.h", "/Xlibint.h"))}

    @cached_property
    def needs_solitude(self) -> bool:
        """Its macros would change its neighbours, or they could hide one of its faults."""
        includes = INCLUDE.findall(self.text)
        code = re.sub(r"//.*", "", self.text)
        return (re.search(r"(?m)^#\s*(define|undef|pragma)", self.text) is not None
                or len(set(includes)) < len(includes)
                or not all(re.search(rf"(?<!::)\b{used}\b" if used else rf"\b{alias}::", code)
                           for used, alias in SHORTHAND.findall(code)))

    def may_follow(self, earlier: "Source") -> bool:
        return (not self.needs_solitude and not earlier.needs_solitude
                and self.xlib == earlier.xlib
                and self.borrowed.isdisjoint(earlier.headers)
                and self.names.isdisjoint(earlier.names)
                and all(earlier.macros.get(name, flag) == flag
                        for name, flag in self.macros.items()))


@dataclass
class Batch:
    sources: list[Source]

    def text(self) -> str:
        """Has every line of every source, but blanks the includes that an earlier one has."""
        seen: set[str] = set()
        parts = []
        for source in self.sources:
            parts.append(INCLUDE.sub(lambda line: "" if line[1] in seen else line[0], source.text))
            seen.update(INCLUDE.findall(source.text))
        return "\n".join(parts)

    def path_at(self, line: int) -> Path:
        for source in self.sources:
            line -= source.text.count("\n") + 1
            if line <= 0:
                break
        return source.path

    def flags(self) -> list[str]:
        """Every source's macros and search paths, and the other flags, which they agree on."""
        options = (option for source in self.sources for option in split_flags(source)[0])
        return [*(word for option in dict.fromkeys(options) for word in option),
                *split_flags(self.sources[0])[1]]


def split_flags(source: Source) -> tuple[list[tuple[str, ...]], tuple[str, ...]]:
    """The flags that a batch can add up, and those that it must share. Optimisation is neither."""
    added: list[tuple[str, ...]] = []
    shared = []
    words = iter(source.flags)
    for word in words:
        if word == "-isystem":
            added.append((word, next(words)))
        elif word.startswith(("-D", "-I")):
            added.append((word,))
        elif not word.startswith("-O"):
            shared.append(word)
    return added, tuple(dict.fromkeys(shared))


def make_batches(sources: list[Source]) -> list[Batch]:
    """The longest comes first."""
    batches: dict[tuple[str, tuple[str, ...]], list[Batch]] = {}
    # A source can follow only those that reach no precompiled header that it does not.
    for source in sorted(sources, key=lambda each: (-len(each.borrowed), each.path)):
        top = source.path.relative_to(Path.cwd()).parts[0]
        kin = batches.setdefault((top, split_flags(source)[1]), [])
        fitting = [batch for batch in kin if len(batch.sources) < MOST_SOURCES
                   and all(map(source.may_follow, batch.sources))]
        if fitting:
            # The closest fit leaves the others open to more sources.
            min(fitting, key=lambda batch: len(batch.sources[-1].borrowed)).sources.append(source)
        else:
            kin.append(Batch([source]))
    return sorted((batch for kin in batches.values() for batch in kin),
                  key=lambda batch: -sum(len(source.text) for source in batch.sources))
