"""A temporary folder with fake suites and a fake goldpipe, and the runner pointed at it."""

import gzip
import json
import os
import shlex
import subprocess
import sys
import tempfile
import unittest
from collections.abc import Mapping
from pathlib import Path
from xml.etree import ElementTree

from ..results import read_results

GROUP = "dEQP-GLES2.functional."
_PROJECT = Path(__file__).resolve().parents[3]
_FAKE_SUITE = shlex.join(
    [sys.executable, "-uIS", str(Path(__file__).resolve().with_name("fake_suite.py"))])


class WorkshopTest(unittest.TestCase):
    def setUp(self) -> None:
        # The name shows up any path that is handed to a shell.
        self.root = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="a b'$(c) ")))
        self.module = "gles2"
        self._prefix = GROUP
        self.install("goldpipe", 'export FAKE_TRANSPORT="$5"; shift 6; exec "$@"')
        for program in ("modules/gles2/deqp-gles2", "modules/egl/deqp-egl", "bin/fake_gles2"):
            self.install(program, f'exec {_FAKE_SUITE} "$@"')

    def install(self, name: str, shell_code: str) -> None:
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"#!/bin/sh\n{shell_code}\n")
        path.chmod(0o755)

    def script(self, behaviours: Mapping[str, str], module: str = "gles2") -> None:
        """Each behaviour is "HOST/PIPE", or only the pipe's for a case that the host passes."""
        self.module = module
        self._prefix = {"gles2": GROUP, "egl": "dEQP-EGL.functional.", "piglit": ""}[module]
        script = {self._prefix + case: ["pass", *behaviour.split("/")][-2:]
                  for case, behaviour in behaviours.items()}
        (self.root / "script.json").write_text(json.dumps(script))
        if module == "piglit":
            self._write_profiles({"desktop": "fake", **dict.fromkeys(script, "fake_gles2")})

    def start(self, *arguments: str) -> subprocess.Popen[str]:
        return subprocess.Popen(
            [sys.executable, "-B", "-m", "tests.conformance", self.module, "--jobs=1",
             f"--deqp={self.root}", f"--piglit={self.root}", f"--results={self.root}/results",
             f"--goldpipe={self.root}/goldpipe", *arguments],
            cwd=_PROJECT, env={**os.environ, "FAKE_WORKSHOP": str(self.root)},
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)

    def expect(self, status: int, *arguments: str) -> str:
        """Runs the runner to its end, checks its exit status and returns its output."""
        runner = self.start(*arguments)
        output, _ = runner.communicate()
        self.assertEqual(runner.returncode, status, output)
        return output

    def statuses(self, side: str) -> dict[str, str]:
        results = read_results(self.root / "results" / self.module / f"{side}.jsonl")
        return {name.removeprefix(self._prefix): each.status for name, each in results.items()}

    def attempts(self, side: str) -> list[str]:
        journal = self.root / f"journal-{side}"
        lines = journal.read_text().splitlines() if journal.exists() else []
        return [line.removeprefix(self._prefix) for line in lines]

    def _write_profiles(self, programs: Mapping[str, str]) -> None:
        tests = ElementTree.Element("PiglitTestList")
        for case, program in programs.items():
            test = ElementTree.SubElement(tests, "Test", type="gl", name=case)
            ElementTree.SubElement(test, "option", name="command", value=repr([program, case]))
        (self.root / "tests").mkdir(exist_ok=True)
        for profile in ("opengl", "shader", "glslparser"):
            content = ElementTree.tostring(tests) if profile == "opengl" else b"<PiglitTestList/>"
            (self.root / "tests" / f"{profile}.xml.gz").write_bytes(gzip.compress(content))
