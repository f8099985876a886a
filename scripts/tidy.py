"""tidy.py FILE...: runs clang-tidy from the checkout's root, after a build.

clang-tidy spends most of its time on the system's headers, so sources are joined into batches that
read those once. tidy_batches.py chooses the batches. A source that is blamed in a batch is tidied
again on its own, so what is printed does not depend on its neighbours.

A source that has passed is skipped for as long as nothing that it depends on has changed. The
record of that is in the user's cache, which all checkouts share.
"""

import hashlib
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

from scripts.tidy_batches import Batch, Source, make_batches

# Earlier versions walk all of the system's headers with each check, which takes twice as long.
TOOL = "clang-tidy-22"
ROOT = Path.cwd()
BUILD = ROOT / "build"
PASSED = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "goldpipe", "tidy")
CHATTER = re.compile(r"(?m)^(\d+ warnings? generated|\[\d+/\d+\] .*Processing file .*)\.\n")
DIAGNOSTIC = re.compile(r"(?m)^(.+?):(\d+):\d+: (?:fatal )?error: (.*)$")


@cache
def real_path(path: str) -> str:
    return os.path.realpath(BUILD / path)


@cache
def digest(path: str) -> bytes:
    return hashlib.sha256(Path(path).read_bytes()).digest()


class Compilation:
    """How the build compiled one source."""

    def __init__(self, command: list[str], inputs: list[str]) -> None:
        self.compiler, *self.flags = command[:command.index("-o")]
        self.inputs = inputs

    def fingerprint(self) -> str:
        """Of the tool, its settings, the flags, and every file that the compiler read."""
        settings = [str(shutil.which(TOOL)), str(ROOT / ".clang-tidy")]
        flags = " ".join(self.flags).replace(str(ROOT), "").encode()
        # Sorted by content, because the order of the paths differs between checkouts.
        files = sorted(digest(path) for path in settings + self.inputs)
        return hashlib.sha256(flags + b"".join(files)).hexdigest()

    def source(self, path: Path) -> Source:
        """Asks the compiler which headers the source reaches without a precompiled one."""
        rule = subprocess.run([self.compiler, *self.flags, "-M", path], cwd=BUILD, text=True,
                              stdout=subprocess.PIPE, check=True).stdout
        headers = frozenset(real_path(word.replace("\\ ", " "))
                            for word in re.findall(r"(?:\\ |[^\s\\])+", rule)[1:])
        return Source(path, path.read_text(), tuple(self.flags), headers,
                      frozenset(self.inputs) - headers)


def compilations() -> dict[Path, Compilation]:
    listing = subprocess.check_output(["ninja", "-C", BUILD, "-t", "deps"], text=True)
    inputs = {lines[0].split(": #deps")[0]: [real_path(line.strip()) for line in lines[1:]]
              for block in listing.split("\n\n") if (lines := block.splitlines())}
    found = {}
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        command = shlex.split(entry["command"])
        if read := inputs.get(command[command.index("-o") + 1]):
            found[Path(entry["file"])] = Compilation(command, read)
    return found


def clang_tidy(*arguments: str | Path) -> tuple[bool, str]:
    # Findings count in every header of the checkout, but not in those that the build generates.
    folders = "|".join(path.parent.name for path in ROOT.glob("*/CMakeLists.txt"))
    done = subprocess.run(
        [TOOL, "--quiet", f"--config-file={ROOT / '.clang-tidy'}",
         f"--header-filter=^{re.escape(str(ROOT))}/({folders})/", *arguments],
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace")
    return done.returncode == 0, CHATTER.sub("", done.stdout)


def tidy_alone(path: Path) -> list[Path]:
    """Returns the path if it has passed."""
    has_passed, output = clang_tidy("-p", BUILD, path)
    print(output, end="", flush=True)
    return [path] if has_passed else []


def tidy_together(sources: list[Source]) -> list[Path]:
    """Returns the paths that have passed."""
    if len(sources) < 2:
        return [path for source in sources for path in tidy_alone(source.path)]
    batch = Batch(sources)
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as joined:
        joined.write(batch.text())
        joined.flush()
        has_passed, output = clang_tidy(joined.name, "--", *batch.flags(), "-ferror-limit=0")
    if has_passed:
        return [source.path for source in sources]

    errors = DIAGNOSTIC.findall(output)
    blamed = {batch.path_at(int(line)) for file, line, _ in errors if file == joined.name}
    if not blamed:
        # The fault is in a header, or between two headers. Halving finds the sources with it.
        half = len(sources) // 2
        return tidy_together(sources[:half]) + tidy_together(sources[half:])
    passed = [path for each in sorted(blamed) for path in tidy_alone(each)]
    rest = [source for source in sources if source.path not in blamed]
    # Code that does not compile may keep the checks from seeing the rest.
    if all(file == joined.name and "[clang-diagnostic-" not in text for file, _, text in errors):
        return passed + [source.path for source in rest]
    return passed + tidy_together(rest)


def main(files: list[str]) -> int:
    built = compilations()
    paths = [ROOT / file for file in dict.fromkeys(files)]
    records = {path: PASSED / built[path].fingerprint() for path in paths if path in built}
    due = [path for path, record in records.items() if not record.exists()]
    PASSED.mkdir(parents=True, exist_ok=True)

    def passes(batch: Batch) -> bool:
        passed = tidy_together(batch.sources)
        for path in passed:
            records[path].touch()
        return len(passed) == len(batch.sources)

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        batches = make_batches(list(pool.map(lambda path: built[path].source(path), due)))
        results = [*pool.map(passes, batches),
                   *map(bool, pool.map(tidy_alone, [path for path in paths if path not in built]))]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
