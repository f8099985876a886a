"""layers.py [FOLDER...]: checks that includes run one way, from the checkout's root.

It reads every C and C++ file of the checkout and of the named folders of generated code. It prints
each include that the table below forbids, and each cycle between folders or between files.
"""

import os
import re
import sys
from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath


@dataclass(frozen=True)
class Rule:
    """What a folder may include. A folder includes those below it, and * stands for one name."""

    may_use: tuple[str, ...]
    but_not: tuple[str, ...] = ()


INSTALLED = "*/public/goldpipe"

# A file follows the rule of the deepest folder that holds it.
TABLE = {
    "transport": Rule(("transport",), but_not=("transport/guest",)),
    "transport/guest": Rule(("transport",)),
    "gralloc_goldfish": Rule(("gralloc_goldfish", "transport")),
    "composer": Rule(("composer", "gralloc_goldfish", "transport")),
    "guest_encoder": Rule(("guest_encoder", "composer", "gralloc_goldfish", "transport")),
    "host_decoder": Rule(("host_decoder", "transport"), but_not=("transport/guest",)),
    "launcher": Rule(("launcher", "transport", "*/public"),
                     but_not=("launcher/guest", "transport/guest")),
    "launcher/guest": Rule(("launcher/guest", "launcher/files", "launcher/loan", "launcher/process",
                            "launcher/vm_protocol", "transport", "*/public"),
                           but_not=("host_decoder", "transport/guest")),
    "examples": Rule(("examples", INSTALLED)),
    "tests": Rule(("*",)),
    "cmake": Rule(("cmake",)),
    # Or the launcher and the examples would reach through these what they may not include.
    "*/public": Rule(("*/public", "transport"), but_not=("transport/guest",)),
    INSTALLED: Rule((INSTALLED,)),
}

SUFFIXES = {".c", ".cc", ".cpp", ".h"}
DIRECTIVE = re.compile(r'\s*#\s*include\s*(["<])([^">]+)[">]')


@dataclass(frozen=True)
class Include:
    """`source` and `header` are paths from the root, as if generated files lay among the others."""

    source: PurePosixPath
    header: PurePosixPath
    place: str

    def __str__(self) -> str:
        return f"{self.place}: includes {self.header}"


Graph = dict[str, dict[str, Include]]


def is_in(file: PurePosixPath, folder: str) -> bool:
    names = folder.split("/")
    return len(names) < len(file.parts) and all(map(fnmatchcase, file.parts, names))


def find_files(root: Path, generated: list[Path]) -> dict[PurePosixPath, Path]:
    tops = [(root, top) for top in sorted(root.iterdir())
            if not re.fullmatch(r"\..*|build(-.*)?", top.name)]
    return {PurePosixPath(file.relative_to(base)): file
            for base, top in [(folder, folder) for folder in generated] + tops
            for file in sorted(top.rglob("*")) if file.suffix in SUFFIXES}


def read_includes(root: Path, files: dict[PurePosixPath, Path]) -> Iterator[Include]:
    """Leaves out the system's headers."""
    tops = {file.parts[0] for file in files}
    search_path = [PurePosixPath(), *(PurePosixPath(top, "public") for top in sorted(tops))]
    for source, file in files.items():
        for number, line in enumerate(file.read_text(errors="replace").split("\n"), 1):
            if not (match := DIRECTIVE.match(line)):
                continue
            is_quoted, name = match[1] == '"', PurePosixPath(match[2])
            folders = [source.parent, *search_path] if is_quoted else search_path
            candidates = (PurePosixPath(os.path.normpath(folder / name)) for folder in folders)
            header = next((candidate for candidate in candidates if candidate in files), None)
            if header is None and name.parts[0] in tops:
                header = name  # It has yet to be generated.
            if header is not None:
                yield Include(source, header, f"{os.path.relpath(file, root)}:{number}")


def against_table(include: Include) -> str | None:
    """Says which rule the include breaks, if any."""
    owners = [folder for folder in TABLE if is_in(include.source, folder)]
    if not owners:
        return f"{include.source.parts[0]}/ is not in the table in scripts/layers.py"
    owner = max(owners, key=lambda folder: folder.count("/"))
    rule = TABLE[owner]
    for folder in rule.but_not:
        if is_in(include.header, folder):
            return f"{owner}/ may not use {folder}/"
    if any(is_in(include.header, folder) for folder in rule.may_use):
        return None
    return f"{owner}/ may use only " + ", ".join(f"{folder}/" for folder in rule.may_use)


def folder_graph(includes: list[Include]) -> Graph:
    """Joins the two folders at which an include's paths part, each with all that is below it.

    So a cycle is found at any depth. The files that lie directly in a folder count as one more
    folder beside its subfolders, written FOLDER/*.
    """
    graph: Graph = defaultdict(dict)
    for include in includes:
        ends = [(*file.parent.parts, "*") for file in (include.source, include.header)]
        if ends[0] != ends[1]:
            depth = next(index for index, (a, b) in enumerate(zip(*ends)) if a != b)
            user, used = ("/".join(end[:depth + 1]) for end in ends)
            graph[user].setdefault(used, include)
    return graph


def file_graph(includes: list[Include]) -> Graph:
    graph: Graph = defaultdict(dict)
    for include in includes:
        graph[str(include.source)].setdefault(str(include.header), include)
    return graph


def shortest_cycle(graph: Graph, start: str) -> list[str]:
    """From `start` back to it, or nothing."""
    paths, seen = deque([[start]]), set()
    while paths:
        path = paths.popleft()
        for node in graph.get(path[-1], {}):
            if node == start:
                return [*path, node]
            if node not in seen:
                seen.add(node)
                paths.append([*path, node])
    return []


def cycles(graph: Graph, kind: str) -> Iterator[str]:
    """Every node that reaches itself is in at least one of them."""
    reported = set()
    for start in sorted(graph):
        cycle = shortest_cycle(graph, start)
        if cycle and frozenset(cycle) not in reported:
            reported.add(frozenset(cycle))
            steps = (f"\n    {graph[user][used]}" for user, used in zip(cycle, cycle[1:]))
            yield f"a cycle between {kind}: {' -> '.join(cycle)}{''.join(steps)}"


def findings(root: Path, generated: list[Path]) -> list[str]:
    includes = list(read_includes(root, find_files(root, generated)))
    return [*(f"{include}, but {rule}" for include in includes if (rule := against_table(include))),
            *cycles(folder_graph(includes), "folders"),
            *cycles(file_graph(includes), "files")]


def main(arguments: list[str]) -> int:
    generated = [Path(argument) for argument in arguments]
    for folder in generated:
        if not folder.is_dir():
            sys.exit(f"layers.py: no folder '{folder}'")
    found = findings(Path.cwd(), generated)
    for finding in found:
        print(finding)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
