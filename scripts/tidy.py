"""tidy.py FILE...: runs clang-tidy from the checkout's root, after a build.

A source takes it many seconds, so one that has passed is skipped for as long as nothing that it
depends on has changed. The record of that is in the user's cache, which all checkouts share.
"""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

ROOT = Path.cwd()
BUILD = ROOT / "build"
PASSED = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "goldpipe", "tidy")


@cache
def digest(path: str) -> bytes:
    return hashlib.sha256((BUILD / path).read_bytes()).digest()


def fingerprints() -> dict[Path, str]:
    """Of each source: the tool, its settings, the flags, and every file that the compiler read."""
    listing = subprocess.check_output(["ninja", "-C", BUILD, "-t", "deps"], text=True)
    inputs = {lines[0].split(": #deps")[0]: [line.strip() for line in lines[1:]]
              for block in listing.split("\n\n") if (lines := block.splitlines())}
    settings = [str(shutil.which("clang-tidy")), str(ROOT / ".clang-tidy")]
    found = {}
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        target = re.search(r" -o (\S+)", entry["command"])
        if target and inputs.get(target[1]):
            flags = entry["command"].replace(str(ROOT), "").encode()
            files = b"".join(digest(path) for path in settings + inputs[target[1]])
            found[Path(entry["file"])] = hashlib.sha256(flags + files).hexdigest()
    return found


def passes(file: str, fingerprint: str | None) -> bool:
    if fingerprint and (PASSED / fingerprint).exists():
        return True
    # Findings count in every header of the checkout, but not in those that the build generates.
    folders = "|".join(path.parent.name for path in ROOT.glob("*/CMakeLists.txt"))
    done = subprocess.run(
        ["clang-tidy", "--quiet", "-p", BUILD,
         f"--header-filter=^{re.escape(str(ROOT))}/({folders})/", file],
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace")
    print(re.sub(r"(?m)^\d+ warnings? generated\.\n", "", done.stdout), end="", flush=True)
    if fingerprint and done.returncode == 0:
        PASSED.mkdir(parents=True, exist_ok=True)
        (PASSED / fingerprint).touch()
    return done.returncode == 0


def main(files: list[str]) -> int:
    known = fingerprints()
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(lambda file: passes(file, known.get(ROOT / file)), files))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
