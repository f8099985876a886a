"""The conformance runner: chooses the cases, runs each side and prints the comparison."""

import argparse
import contextlib

from . import piglit
from .arguments import require_goldpipe, run_command
from .comparison import UNEXPECTED, Comparison, Outcome
from .deqp import Deqp
from .display import hold_display
from .errors import RunError
from .execution import Execution, Settings
from .folder import ResultsFolder
from .options import parse_options
from .report import report
from .results import read_results
from .selection import Selection, read_names
from .sides import host_side, pipe_side, suite_environment
from .suite import Suite
from .virgl import PEER, virgl_side


class Run:
    def __init__(self, options: argparse.Namespace, servers: contextlib.ExitStack) -> None:
        self._options = options
        self._folder = ResultsFolder(options.results)
        self._settings = Settings(self._folder, options.jobs, options.timeout, options.keep_logs)
        environment = suite_environment(self._folder.shader_cache)
        self._host = host_side(environment)
        if options.transport == PEER:
            self._pipe = servers.enter_context(virgl_side(environment))
        else:
            self._pipe = pipe_side(options.goldpipe, options.transport, environment)

    def choose_cases(self) -> dict[Suite, list[str]]:
        options = self._options
        names = read_names(options.cases) if options.cases else None
        selection = Selection(options.include, options.exclude, names, options.every)
        suites = [self._open_suite(module) for module in dict.fromkeys(options.modules)]
        known = {suite: suite.cases() for suite in suites}
        selection.check_names(set().union(*known.values()))
        chosen = {suite: selection.apply(cases) for suite, cases in known.items()}
        if not any(chosen.values()):
            raise RunError("the filters leave no case to run")
        return chosen

    def execute(self, suite: Suite, cases: list[str]) -> None:
        rerun = self._options.rerun
        if rerun == "differences":
            differing = set(self.compare(suite, cases).having(*UNEXPECTED, Outcome.FLAKY))
            cases = [case for case in cases if case in differing]
        if self._options.run_host:
            host = Execution(suite, self._host, None, self._settings)
            host.run(cases, again=cases if rerun == "all" else [])
        if self._options.run_pipe:
            baseline = read_results(self._folder.results(suite.name, self._host))
            pipe = Execution(suite, self._pipe, baseline, self._settings)
            pipe.run(cases, again=cases if rerun else [])

    def compare(self, suite: Suite, cases: list[str]) -> Comparison:
        host = read_results(self._folder.results(suite.name, self._host))
        pipe = read_results(self._folder.results(suite.name, self._pipe))
        return Comparison(suite, cases, host, pipe)

    def _open_suite(self, module: str) -> Suite:
        if module in piglit.MODULES:
            return piglit.Piglit(self._options.piglit, module)
        return Deqp(self._options.deqp, module, self._folder.case_list(module))


def main() -> int:
    options = parse_options()
    if options.run_pipe:
        require_goldpipe(options.goldpipe)
    with contextlib.ExitStack() as servers:
        run = Run(options, servers)
        if options.sides != "none":
            servers.enter_context(hold_display())
        chosen = run.choose_cases()
        for suite, cases in chosen.items():
            run.execute(suite, cases)
    comparisons = [run.compare(suite, cases) for suite, cases in chosen.items()]
    print(*report(comparisons), sep="\n")
    has_baseline = any(each.host_passes for each in comparisons)
    return 0 if has_baseline and not any(each.failed for each in comparisons) else 1


if __name__ == "__main__":
    run_command(main)
