"""The tests of an installed piglit: one process for each case."""

import ast
import gzip
import re
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from .errors import RunError
from .process import Process, describe_exit
from .results import Result, Status
from .suite import Attempt, Conditions, conclude

DEBIAN_ROOT = Path("/usr/lib/x86_64-linux-gnu/piglit")


@dataclass(frozen=True)
class _Module:
    profiles: tuple[str, ...]
    is_es: bool
    platform: str


MODULES = {
    "piglit": _Module(("opengl", "shader", "glslparser"), True, "x11_egl"),
    "piglit-gl": _Module(("opengl",), False, "glx"),
    "piglit-shaders": _Module(("shader", "glslparser"), False, "glx"),
}

# Most are named like shader_runner_gles2; a few have "gles" first or after a hyphen.
_ES_PROGRAM = re.compile(r"(?<![a-z])gles")
_VERDICT = re.compile(r'PIGLIT: \{"result": "(\w+)"')
_STATUSES = {"pass": Status.PASS, "skip": Status.SKIP}


@dataclass(frozen=True)
class _Test:
    command: tuple[str, ...]
    uses_window: bool
    platform: str


class Piglit:
    batch_size = 1

    def __init__(self, root: Path, name: str) -> None:
        self.name = name
        self._module = MODULES[name]
        self._root = root.absolute()
        self._tests: dict[str, _Test] = {}
        for profile in self._module.profiles:
            path = self._root / "tests" / f"{profile}.xml.gz"
            try:
                self._tests.update(self._read_profile(path))
            except (OSError, EOFError, SyntaxError, KeyError, ValueError) as error:
                raise RunError(f"cannot read piglit's test list {path}: {error}") from error

    def cases(self) -> list[str]:
        """Those of other systems, such as WGL's, are listed but not built."""
        return sorted(name for name, test in self._tests.items() if Path(test.command[0]).exists())

    def reads_the_screen(self, case: str) -> bool:
        return self._tests[case].uses_window

    def run(self, cases: Sequence[str], conditions: Conditions) -> Iterator[Attempt]:
        name = cases[0]
        command = conditions.side.prefix + self._tests[name].command
        environment = {**conditions.side.environment, "PIGLIT_SOURCE_DIR": str(self._root),
                       "PIGLIT_PLATFORM": self._tests[name].platform}
        limit = conditions.time_limit(name)
        log: list[str] = []
        start = time.monotonic()
        with Process(command, environment, cancel=conditions.cancel) as process:
            try:
                while (line := process.read_line(start + limit)) is not None:
                    log.append(line)
                status, message = _judge(log, process.exit_status())
            except TimeoutError:
                status, message = Status.HANG, f"no result in {limit:g} s"
        yield conclude(Result(name, status, message, time.monotonic() - start), log)

    def _read_profile(self, path: Path) -> Iterator[tuple[str, _Test]]:
        with gzip.open(path) as file:
            for _, element in ElementTree.iterparse(file):
                if element.tag != "Test":
                    continue
                options = {option.attrib["name"]: option.attrib["value"]
                           for option in element.findall("option")}
                program, _, _ = options.get("command", "").partition(",")
                if bool(_ES_PROGRAM.search(program)) == self._module.is_es:
                    yield element.attrib["name"], self._describe(element.attrib["type"], options)
                element.clear()

    def _describe(self, kind: str, options: dict[str, str]) -> _Test:
        """Completes a command as piglit's own framework does for each kind of test."""
        if kind == "asm_parser":
            program, arguments = "asmparsertest", [options["type_"], options["filename"]]
            arguments = [ast.literal_eval(each) for each in arguments]
            arguments[1] = str(self._root / arguments[1])
        else:
            program, *arguments = ast.literal_eval(options["command"])
        uses_window = options.get("run_concurrent") == "False"
        if kind == "gl_builtin":
            arguments[0] = str(self._root / "tests" / arguments[0])
        elif kind in ("shader", "glsl_parser"):
            arguments[0] = str(self._root / arguments[0])
        if kind in ("gl", "shader"):
            arguments += ["-auto"] if uses_window else ["-auto", "-fbo"]
        is_excluded = self._module.platform in ast.literal_eval(
            options.get("exclude_platforms", "[]"))
        return _Test((str(self._root / "bin" / program), *arguments), uses_window,
                     "x11_egl" if is_excluded else self._module.platform)


def _judge(log: Sequence[str], exit_status: int) -> tuple[Status, str]:
    verdicts = [match[1] for line in log if (match := _VERDICT.search(line))]
    remarks = [line.strip() for line in log if line.strip() and not line.startswith("PIGLIT:")]
    last_remark = remarks[-1] if remarks else ""
    status = _STATUSES.get(verdicts[-1], Status.FAIL) if verdicts else None
    if status is None or exit_status < 0 or (exit_status != 0 and status is not Status.FAIL):
        return Status.CRASH, "; ".join(filter(None, [describe_exit(exit_status), last_remark]))
    return status, "" if status is Status.PASS else last_remark
