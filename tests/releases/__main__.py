"""Checks that each release and today's build work with each other, by comparing pictures."""

import argparse
import fcntl
import itertools
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from tests.releases.errors import Failure
from tests.releases.pictures import colours_in
from tests.releases.runs import Pairing, Pictures, Scene, draw, replay, serving
from tests.releases.trees import (SOURCE, Tree, built_release, built_scenes, copied_release,
                                  listed_releases)

X_SERVER = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-extension", "GLX",
            "-screen", "0", "640x480x24"]
# Every scene has many more. A picture with fewer is blank, and would be equal to any other.
FEWEST_COLOURS = 16


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/test-releases", description=__doc__)
    parser.add_argument("--build", type=Path, default=SOURCE / "build", metavar="FOLDER",
                        help="today's build, which is taken to be up to date")
    parser.add_argument("--release-build", action="append", default=[], metavar="VERSION=FOLDER",
                        help="use this build of a release, and do not make one")
    parser.add_argument("--cache", type=Path, default=SOURCE / "build/releases", metavar="FOLDER",
                        help="where the releases are kept (default: build/releases)")
    arguments = parser.parse_args()
    arguments.given = {}
    for each in arguments.release_build:
        version, _, folder = each.partition("=")
        if version not in listed_releases() or not folder:
            parser.error(f"'{each}' is not VERSION=FOLDER with one of: "
                         + ", ".join(listed_releases()))
        arguments.given[version] = Path(folder).resolve()
    return arguments


def scenes_of(release: Tree) -> Iterator[Scene]:
    """All of these programs were built against the release."""
    program = built_scenes(release)
    for name in ("wayland", "x11", "threads", "composer"):
        yield Scene(name, [program, name, "pixels"])
    for name in ("window", "hardware"):
        yield Scene(name, [program, name, "pixels"], is_shown=False)
    yield Scene("toolkit demo", [release.program("goldpipe-demo-toolkit")])


def pairings_of(release: Tree, today: Tree) -> Iterator[Pairing]:
    yield Pairing(today, today)
    for (guest, host), connects, transport in itertools.product(
            [(release, today), (today, release)], [False, True], ["shm", "tcp"]):
        yield Pairing(guest, host, transport, connects)


def passes(title: str, run: Callable[[], Pictures], expected: Pictures) -> bool:
    try:
        actual = run()
        for name, pixels in expected.items():
            if actual.get(name) != pixels:
                raise Failure(f"the {name} is not that of the release on its own")
    except Failure as failure:
        print(f"FAILED  {title}: {failure}", flush=True)
        return False
    print(f"passed  {title}", flush=True)
    return True


def check_scene(scene: Scene, release: Tree, today: Tree) -> Iterator[bool]:
    with tempfile.TemporaryDirectory() as folder:
        capture = Path(folder, "capture")
        try:
            expected = draw(scene, Pairing(release, release), capture)
            if min(map(colours_in, expected.values()), default=0) < FEWEST_COLOURS:
                raise Failure("its picture is blank")
        except Failure as failure:
            raise Failure(f"{release.name} on its own fails {scene.name}: {failure}") from failure
        for pairing in pairings_of(release, today):
            yield passes(f"{scene.name}: {pairing}", partial(draw, scene, pairing), expected)
        if scene.is_shown:
            yield passes(f"{scene.name}: recorded by {release.name}, replayed today",
                         partial(replay, capture, today), {"screenshot": expected["screenshot"]})


def check_releases(arguments: argparse.Namespace) -> list[bool]:
    today = Tree("today", arguments.build.resolve())
    if not today.command.exists():
        raise Failure(f"{today.root} is not a build of goldpipe")
    cache = arguments.cache.resolve()
    cache.mkdir(parents=True, exist_ok=True)
    results: list[bool] = []
    with open(cache / "lock", "w") as lock, serving(X_SERVER, {}) as display:
        fcntl.flock(lock, fcntl.LOCK_EX)
        os.environ["DISPLAY"] = ":" + display
        for version, commit in listed_releases().items():
            if version in arguments.given:
                release = copied_release(version, arguments.given[version], cache / version)
            else:
                release = built_release(version, commit, cache / version)
            for scene in scenes_of(release):
                results += check_scene(scene, release, today)
    return results


def main() -> int:
    try:
        results = check_releases(parse_arguments())
    except (Failure, OSError) as failure:
        print(f"goldpipe: {failure}", file=sys.stderr)
        return 1
    print(f"{results.count(False)} of {len(results)} checks failed")
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
