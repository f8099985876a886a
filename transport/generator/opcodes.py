"""The pinned opcode table. It only grows: a number that was ever released keeps its meaning."""

from collections.abc import Iterable
from pathlib import Path

from .registry import DescriptionError

# Every host knows the opcodes below this. Before any other, the guest looks at its Welcome.
FIRST_RELEASE_COUNT = 550


def read(path: Path) -> list[str]:
    """The names, indexed by opcode."""
    names: list[str] = []
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), start=1):
        words = line.partition("#")[0].split()
        if not words:
            continue
        if len(words) != 2 or words[0] != str(len(names)) or words[1] in names:
            raise DescriptionError(f"{path}:{number}: expected '{len(names)}' and a new name")
        names.append(words[1])
    return names


def check(pinned: list[str], wanted: Iterable[str]) -> None:
    names = set(wanted)
    if missing := sorted(names - set(pinned)):
        raise DescriptionError(f"no opcode for {', '.join(missing)}: run the generator with --pin")
    if dropped := sorted(set(pinned) - names):
        raise DescriptionError(f"guests may still send {', '.join(dropped)}, which must stay")


def pin(path: Path, wanted: Iterable[str]) -> None:
    """Appends the names that have no opcode yet."""
    pinned = read(path)
    new = [name for name in wanted if name not in pinned]
    with path.open("a", encoding="utf-8") as table:
        table.writelines(f"{opcode} {name}\n" for opcode, name in enumerate(new, len(pinned)))
