"""The functional groups of one dEQP module, from binaries built elsewhere."""

import os
import re
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from .deqp_output import follow
from .errors import RunError
from .process import Process, capture
from .suite import Attempt, Conditions

MODULES = ("gles2", "egl", "gles3", "gles31")

_OPTIONS = (
    "--deqp-gl-config-name=rgba8888d24s8ms0",
    "--deqp-surface-width=256",
    "--deqp-surface-height=256",
    "--deqp-log-images=disable",
)
_NO_LOG = (f"--deqp-log-filename={os.devnull}", "--deqp-log-flush=disable")
_LISTING_SECONDS = 300

_FUNCTIONAL_CASE = re.compile(r"TEST: (dEQP-\w+\.functional\.\S+)")
_READS_THE_SCREEN = re.compile(r"dEQP-EGL\.functional\.native_(color|coord)_mapping\.")


class Deqp:
    batch_size = 1000

    def __init__(self, build: Path, module: str, case_list: Path) -> None:
        """`case_list` is where the binary's own list of its cases is remembered."""
        self.name = module
        self._binary = build.absolute() / "modules" / module / f"deqp-{module}"
        self._case_list = case_list
        if not self._binary.is_file():
            raise RunError(f"no dEQP binary at {self._binary}")

    def cases(self) -> list[str]:
        stored = self._case_list
        if not stored.exists() or stored.stat().st_mtime < self._binary.stat().st_mtime:
            stored.parent.mkdir(parents=True, exist_ok=True)
            draft = stored.with_suffix(f".{os.getpid()}")
            draft.write_text("\n".join(self._ask_for_cases()) + "\n")
            draft.replace(stored)
        return stored.read_text().splitlines()

    def reads_the_screen(self, case: str) -> bool:
        return bool(_READS_THE_SCREEN.match(case))

    def run(self, cases: Sequence[str], conditions: Conditions) -> Iterator[Attempt]:
        """Only a case that runs alone, as a retry does, pays for dEQP's detailed log."""
        with tempfile.TemporaryDirectory(prefix="goldpipe-deqp-") as scratch:
            case_file, log_file = Path(scratch, "cases.txt"), Path(scratch, "log.qpa")
            case_file.write_text("\n".join(cases) + "\n")
            command = [
                *conditions.side.prefix, str(self._binary), *_OPTIONS,
                f"--deqp-caselist-file={case_file}",
                *([f"--deqp-log-filename={log_file}"] if len(cases) == 1 else _NO_LOG),
            ]
            with Process(command, conditions.side.environment, self._binary.parent,
                         conditions.cancel) as process:
                for attempt in follow(process, cases[0], conditions):
                    if len(cases) == 1 and log_file.exists():
                        details = log_file.read_text(errors="replace").splitlines()
                        attempt = replace(attempt, log=[*attempt.log, *details])
                    yield attempt

    def _ask_for_cases(self) -> list[str]:
        command = [str(self._binary), *_OPTIONS, *_NO_LOG, "--deqp-runmode=stdout-caselist"]
        listing = capture(command, os.environ, _LISTING_SECONDS, self._binary.parent)
        names = [match[1] for line in listing if (match := _FUNCTIONAL_CASE.fullmatch(line))]
        if not names:
            raise RunError(f"{self._binary} lists no functional cases")
        return list(dict.fromkeys(names))
