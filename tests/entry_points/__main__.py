"""Sends every GL entry point to the host's driver and through the pipe, and compares.

The host's driver goes first, and picks a few valid and a few invalid sets of arguments for each
call. The pipe must then give the same errors and outputs, and be left in the same state.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from fnmatch import fnmatchcase
from pathlib import Path

from tests.conformance.sides import host_side, pipe_side, suite_environment

from .driver import API, KINDS

PATIENCE = 20


class Crash(Exception):
    def __init__(self, seed):
        super().__init__(f"it crashed or hung, at or after the trial with seed {seed}")
        self.seed = seed


class Player:
    """Starts player.py on one side, and again after a crash."""

    def __init__(self, side):
        self._side = side
        self._process = None

    def perform(self, task):
        self._process = self._process or subprocess.Popen(
            [*self._side.prefix, sys.executable, "-B", "-m", f"{__package__}.player"], text=True,
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=self._side.environment,
            stderr=None if self._side.prefix else subprocess.DEVNULL)
        print(json.dumps(task), file=self._process.stdin, flush=True)
        seed = None
        deadline = threading.Timer(PATIENCE, self._process.kill)
        deadline.start()
        try:
            for message in map(json.loads, self._process.stdout):
                if "done" in message:
                    return message["done"]
                seed = message["trial"]
        finally:
            deadline.cancel()
        self.close()
        raise Crash(seed)

    def close(self):
        if self._process:
            self._process.communicate()
        self._process = None


def symbols_in(kind, context, signature):
    """The call's names that such a context has."""
    def is_offered(provider):
        if kind.removesuffix("1") not in provider.profiles:
            return False
        if provider.extension:
            return provider.extension in context["extensions"]
        return provider.version <= context["version"] and (
            kind != "es" or provider.version >= 20)
    return list(dict.fromkeys(each.symbol for each in signature.providers if is_offered(each)))


def make_tasks(contexts, patterns, is_full):
    """Each call in the first kind of context that has it, or in all of them."""
    tasks, absent = [], []
    for call in API.calls:
        if "refused" in call.traits or not any(fnmatchcase(call.name, each) for each in patterns):
            continue
        which = -1 if "prefer_extension" in call.traits else 0
        found = [{"kind": kind, "call": call.name, "symbol": symbols[which]}
                 for kind, context in contexts.items()
                 if (symbols := symbols_in(kind, context, call.signature))]
        tasks += found if is_full else found[:1]
        absent += [] if found else [call.name]
    return tasks, absent


def differences(expected, actual):
    for hosts, pipes in zip(expected["trials"], actual["trials"], strict=True):
        for key in "error", "result", "outputs":
            if hosts[key] != pipes[key]:
                yield f"({hosts['arguments']}): {key} {pipes[key]!s:.90}, not {hosts[key]!s:.90}"
    for name, value in expected["state"].items():
        if actual["state"][name] != value:
            yield f" leaves {name} {actual['state'][name]}, not {value}"


def compare(task, host, pipe):
    """Returns the host's errors, and the first fault. Trials that crash the host are left out."""
    fatal = []
    while True:
        try:
            expected = host.perform(task | {"fatal": fatal})
            break
        except Crash as crash:
            if crash.seed in fatal or crash.seed is None:
                return [], f": the host's driver cannot run the scene: {crash}"
            fatal.append(crash.seed)
    errors = [each["error"] for each in expected["trials"]]
    try:
        actual = pipe.perform(task | {"seeds": expected["seeds"]})
    except Crash as crash:
        return errors, f": {crash}"
    return errors, next(differences(expected, actual), None)


def run_share(tasks, sides):
    host, pipe = map(Player, sides)
    try:
        for task in tasks:
            errors, fault = compare(task, host, pipe)
            if fault:
                print(f"{task['kind']}: {task['symbol']}{fault}", flush=True)
            yield task, errors, fault
    finally:
        host.close()
        pipe.close()


def report(results, absent):
    counts = Counter(calls=len({task["call"] for task, _, _ in results}))
    for _, errors, fault in results:
        counts.update(valid=errors.count(0), invalid=len(errors) - errors.count(0),
                      faults=fault is not None)
    accepted = {task["call"] for task, errors, _ in results if 0 in errors}
    print(f"{counts['calls']} calls, of which {len(accepted)} were accepted at least once; "
          f"{counts['valid']} valid and {counts['invalid']} invalid trials; "
          f"{len(absent)} calls that this host lacks; {counts['faults']} differ")
    return counts["calls"] > 0 and counts["faults"] == 0


def main():
    parser = argparse.ArgumentParser(prog=f"python3 -m {__package__}", description=__doc__)
    parser.add_argument("calls", nargs="*", default=["*"], help="patterns, without the gl")
    parser.add_argument("--goldpipe", type=Path, default=Path("build/bin/goldpipe"))
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as cache, ThreadPoolExecutor() as pool:
        environment = suite_environment(Path(cache))
        sides = host_side(environment), pipe_side(options.goldpipe, "shm", environment)
        pipe = Player(sides[1])
        contexts = {kind: pipe.perform({"kind": kind}) for kind in KINDS}
        pipe.close()
        if not all(each["renderer"].startswith("goldpipe (") for each in contexts.values()):
            sys.exit("the pipe's side does not draw through the pipe")
        tasks, absent = make_tasks(contexts, options.calls, os.environ.get("GOLDPIPE_FULL") == "1")
        jobs = os.cpu_count()
        shares = pool.map(lambda first: list(run_share(tasks[first::jobs], sides)), range(jobs))
        results = [each for share in shares for each in share]
    sys.exit(0 if report(results, absent) else 1)


if __name__ == "__main__":
    main()
