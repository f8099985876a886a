"""Command-line values that the runner, the glmark2 check and the benchmark have in common."""

import argparse
import math
import os
import signal
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from .errors import RunError

BUILD = Path(__file__).resolve().parents[2] / "build"


def positive_integer(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above zero")
    return int(text)


def seconds(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds above zero")
    return value


def add_goldpipe_option(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--goldpipe", type=Path, default=BUILD / "bin" / "goldpipe", metavar="FILE",
                        help="the goldpipe command (default: build/bin/goldpipe)")


def require_goldpipe(path: Path) -> None:
    if not path.is_file() or not os.access(path, os.X_OK):
        raise RunError(f"no goldpipe command at {path}; build it or pass --goldpipe")


def run_command(main: Callable[[], int]) -> NoReturn:
    """Exits with `main`'s status, 2 after an error, or 130 after an interrupt."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        sys.exit(main())
    except (RunError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        sys.exit(130)
