"""Runs a GoogleTest program through the pipe, under scripts/on-driver, and judges its failures.

An expectation may fail only if it is about pixels and the driver is a shim, which draws none; or if
it also fails with the driver alone and no goldpipe. Each case that is excused is printed.
"""

import argparse
import os
import re
import subprocess
import sys

CRASH = "a crash"
_TRIES_ALONE = 30  # A fault of the driver's may be a race.
_CASE = re.compile(r"^\[ RUN      \] (\S+)\n(.*?)(^\[ +(?:OK|FAILED|SKIPPED) +\] \1|\Z)",
                   re.M | re.S)
_FAILURE = re.compile(r"^(?:\S*/)?([^/\n]+): Failure$", re.M)
_ABOUT_PIXELS = re.compile(r"pixel|texel|picture|colour|screen|shown|contents\(|is_near|bits"
                           r"|\.at\(.*,|\bk(Red|Green|Blue|White|Black)\b")
_OUR_FAULT = re.compile(r"^goldpipe: (the (renderer|composer|sandbox)|lost the).*", re.M)


def run(command, only="*"):
    """Returns the texts of each case's failures, by their places. It goes on after a crash."""
    results = {}
    while True:
        output = subprocess.run([*command, f"--gtest_filter={only}-{':'.join(results)}"], text=True,
                                errors="replace", stdout=subprocess.PIPE,
                                stderr=subprocess.STDOUT).stdout
        if fault := _OUR_FAULT.search(output):
            sys.exit(f"{output[:fault.end()][-2000:]}\ngoldpipe itself has failed")
        has_crashed = False
        for name, text, end in _CASE.findall(output):
            parts = _FAILURE.split(text)
            has_crashed = not end
            results[name] = dict(zip(parts[1::2], parts[2::2])) | ({} if end else {CRASH: text})
        if not has_crashed:
            return results


def main():
    parser = argparse.ArgumentParser(prog=f"python3 -m {__package__}", description=__doc__)
    parser.add_argument("--goldpipe", help="run it as a guest of this; it must take --host-driver")
    parser.add_argument("program")
    options = parser.parse_args()
    prefix = [options.goldpipe, "run", "--gpu", "host", "--"] if options.goldpipe else []
    results = run([*prefix, options.program])
    draws = "noop_drm_shim" not in os.environ.get("LD_PRELOAD", "")
    suspects = {name: {place: text for place, text in failures.items()
                       if draws or place == CRASH or not _ABOUT_PIXELS.search(text)}
                for name, failures in results.items() if failures}
    drivers_own = {name for name, failures in suspects.items() if failures}
    for _ in range(_TRIES_ALONE if prefix else 0):
        if doubtful := [name for name, failures in suspects.items() if failures]:
            alone = run([options.program, "--host-driver"], ":".join(doubtful))
            for name, failures in alone.items():
                for place in failures:
                    suspects[name].pop(place, None)

    for name, failures in suspects.items():
        if failures:
            print(f"FAILED: {name}", *map(": ".join, failures.items()), sep="\n")
        else:
            why = "the driver alone fails it" if name in drivers_own else "it needs pixels"
            print(f"excused: {name}, as {why}")
    faults = sum(map(bool, suspects.values()))
    print(f"{len(results) - len(suspects)} of {len(results)} cases pass; {faults} have no excuse")
    sys.exit(0 if results and faults == 0 else 1)


if __name__ == "__main__":
    main()
