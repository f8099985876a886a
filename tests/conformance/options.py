"""The runner's command line."""

import argparse
import os
from pathlib import Path

from . import deqp, piglit
from .arguments import BUILD, add_goldpipe_option, positive_integer, seconds
from .sides import TRANSPORTS
from .virgl import PEER

_DESCRIPTION = """\
Runs test suites on the host's driver and through the pipe, and lists the differences.
Results are stored as they arrive: the same command continues an interrupted run."""

_EPILOG = """\
A case that differs is run once more, alone. If it then passes it is listed as flaky and counts
as passed, but a crash or hang always counts as failed.

Exit status: 0, or 1 for an unexpected difference or no pass on the host, or 2 for an error."""


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python3 -m tests.conformance", description=_DESCRIPTION, epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter)
    modules = (*piglit.MODULES, *deqp.MODULES)
    parser.add_argument("modules", nargs="+", choices=modules, metavar="MODULE",
                        help=f"any of {', '.join(modules)}, in the order in which to run them")

    paths = parser.add_argument_group("where things are")
    paths.add_argument("--results", type=Path, default=BUILD / "conformance", metavar="DIR",
                       help="results, logs and the shader cache (default: build/conformance)")
    add_goldpipe_option(paths)
    paths.add_argument("--piglit", type=Path, default=piglit.DEBIAN_ROOT, metavar="DIR",
                       help="piglit's folder (default: %(default)s)")
    paths.add_argument("--deqp", type=Path, metavar="DIR",
                       help="dEQP's build folder, which holds modules/MODULE/deqp-MODULE")

    cases = parser.add_argument_group("which cases")
    cases.add_argument("--include", action="append", default=[], metavar="GLOB",
                       help="only cases that match; repeatable")
    cases.add_argument("--exclude", action="append", default=[], metavar="GLOB",
                       help="no cases that match; repeatable")
    cases.add_argument("--cases", type=Path, metavar="FILE", help="only these names, one a line")
    cases.add_argument("--every", type=positive_integer, default=1, metavar="N",
                       help="every Nth of the cases that the filters leave")
    cases.add_argument("--rerun", choices=("differences", "pipe", "all"),
                       help="first drop stored results of the chosen cases: the pipe's differing "
                            "and flaky ones (and run only those), all the pipe's, or both sides'")

    how = parser.add_argument_group("how to run")
    how.add_argument("--sides", choices=("both", "host", "pipe", "none"), default="both",
                     help="none only compares what is stored (default: %(default)s)")
    how.add_argument("--transport", choices=(*TRANSPORTS, PEER), default="shm",
                     help="each has its own results; virgl takes the pipe's place "
                          "(default: %(default)s)")
    how.add_argument("--jobs", type=positive_integer, default=len(os.sched_getaffinity(0)),
                     metavar="N", help="processes at a time (default: one for each core)")
    how.add_argument("--timeout", type=seconds, default=120, metavar="SECONDS",
                     help="for each case; the pipe also gets four times what the host took "
                          "(default: %(default)s)")
    how.add_argument("--keep-logs", action=argparse.BooleanOptionalAction, default=True,
                     help="keep the logs of differing cases, and of no others")

    options = parser.parse_args()
    options.run_host = options.sides in ("both", "host")
    options.run_pipe = options.sides in ("both", "pipe")
    if options.deqp is None and set(options.modules) & set(deqp.MODULES):
        parser.error("the dEQP modules need --deqp DIR")
    if options.rerun and not options.run_pipe and not (options.rerun == "all" and options.run_host):
        parser.error(f"--rerun {options.rerun} has nothing to run with --sides {options.sides}")
    return options
