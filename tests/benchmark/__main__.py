"""Runs the same programs on the host's driver and on each contender, in interleaved rounds, and
prints the ratios of their times. Run it on an idle machine."""

import argparse
import contextlib
import os
import tempfile
from pathlib import Path

from ..conformance.arguments import (
    add_goldpipe_option, positive_integer, require_goldpipe, run_command, seconds)
from ..conformance.display import hold_display
from ..conformance.sides import MALLOC_SETTINGS
from . import capture, composer, costs, desktop, programs, scenes, video, vm, workloads
from .bench import Bench
from .contenders import NAMES, open_contenders

PARTS = {
    "gpu": workloads.compare_on_gpu_driver,
    "computing": workloads.compare_computing,
    "workloads": workloads.compare,
    "against": workloads.compare_with_other_build,
    "programs": programs.compare,
    "round-trips": programs.count_round_trips,
    "glmark2": scenes.compare_off_screen,
    "glmark2-desktop": scenes.compare_desktop,
    "windowed": scenes.compare_windowed,
    "one-core": workloads.compare_on_one_core,
    "delay": workloads.compare_with_delay,
    "costs": costs.report,
    "composer": composer.report,
    "desktop": desktop.report,
    "full-screen": desktop.compare_full_screen,
    "capture": capture.report,
    "video": video.compare,
    "video-memory": video.report_memory,
    "vm": vm.report,
    "vm-kms": vm.report_kms,
    "vm-virgl": vm.compare_with_virgl,
}


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART",
                        help=f"any of {', '.join(PARTS)} (default: all)")
    add_goldpipe_option(parser)
    parser.add_argument("--against", type=Path, metavar="FILE",
                        help="another build's goldpipe command, for the part of that name")
    parser.add_argument("--on", nargs="+", choices=NAMES, default=list(NAMES), metavar="NAME",
                        help=f"the contenders, of {', '.join(NAMES)} (default: all)")
    parser.add_argument("--only", action="append", metavar="GLOB",
                        help="only the scenes or workloads that match; repeatable")
    parser.add_argument("--duration", type=seconds, default=0.5, metavar="SECONDS",
                        help="of one measurement (default: %(default)s)")
    parser.add_argument("--rounds", type=positive_integer, default=5, metavar="N",
                        help="(default: %(default)s)")
    options = parser.parse_args()
    for part in options.parts:
        if part not in PARTS:
            parser.error(f"unknown part {part!r}: the parts are {', '.join(PARTS)}")
    if "against" in options.parts and not options.against:
        parser.error("the part 'against' needs --against FILE")
    return options


def main() -> int:
    options = parse_options()
    require_goldpipe(options.goldpipe)
    if options.against:
        require_goldpipe(options.against)
    with hold_display(), tempfile.TemporaryDirectory() as cache, contextlib.ExitStack() as servers:
        environment = {**os.environ, **MALLOC_SETTINGS, "XDG_CACHE_HOME": cache}
        bench = Bench(options.goldpipe.absolute(), environment, options.duration, options.rounds,
                      options.only or ["*"],
                      open_contenders(options.on, options.goldpipe, environment, servers),
                      options.against)
        for part in options.parts or PARTS:
            print(f"\n== {part}", flush=True)
            for line in PARTS[part](bench):
                print(line, flush=True)
    return 0


if __name__ == "__main__":
    run_command(main)
