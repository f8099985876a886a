"""Takes a release from git's history, builds it once, and builds a program against it."""

import hashlib
import os
import shlex
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from tests.releases.errors import Failure

HERE = Path(__file__).resolve().parent
SOURCE = HERE.parents[1]

# Unoptimised, most of a source's time goes on these, so they are compiled once for them all.
STANDARD_HEADERS = """algorithm array atomic chrono condition_variable filesystem fstream functional
    map memory mutex optional set span sstream string thread unordered_map variant vector""".split()
# GCC takes a precompiled header only if it was made with the flags of the source in hand.
FLAGS = ["-std=c++20", "-O0", "-w", "-D_FILE_OFFSET_BITS=64", "-fvisibility=hidden",
         "-fvisibility-inlines-hidden"]

SCENES_SOURCES = ["tests/releases/scenes.cpp", "tests/life/windows.cpp", "tests/support/canvas.cpp",
                  "tests/support/shaders.cpp"]
SCENES_PACKAGES = ["egl", "glesv2", "gtest", "wayland-client", "wayland-egl", "x11", "xcb"]


@dataclass(frozen=True)
class Tree:
    """A build or an installation: the two have the same layout."""

    name: str
    root: Path

    @property
    def command(self) -> Path:
        return self.root / "bin/goldpipe"

    @property
    def libraries(self) -> Path:
        return self.root / "lib/goldpipe"

    def program(self, name: str) -> Path:
        return self.root / "libexec/goldpipe" / name


def listed_releases() -> dict[str, str]:
    """The commit of each version."""
    rows = (line.partition("#")[0].split() for line in (HERE / "list.txt").read_text().splitlines())
    return {row[0]: row[1] for row in rows if row}


def output_of(*command: str | Path, **environment: str) -> str:
    words = [str(word) for word in command]
    try:
        done = subprocess.run(words, env=os.environ | environment, stdin=subprocess.DEVNULL,
                              capture_output=True, text=True, errors="replace")
    except OSError as error:
        raise Failure(f"cannot run {words[0]}: {error.strerror}") from error
    if done.returncode != 0:
        raise Failure(f"{shlex.join(words)} failed:\n{done.stdout[-4000:]}{done.stderr[-4000:]}")
    return done.stdout


def empty_folder(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


def check_out(version: str, commit: str, folder: Path) -> None:
    try:
        is_shallow = output_of("git", "-C", SOURCE, "rev-parse", "--is-shallow-repository")
    except Failure as failure:
        raise Failure(f"release {version} is taken from git's history, but {failure}") from failure
    try:
        output_of("git", "-C", SOURCE, "cat-file", "-e", commit + "^{commit}")
    except Failure as failure:
        advice = ("the clone is shallow; run `git fetch --unshallow`"
                  if is_shallow.strip() == "true" else "fetch the branch or tag that has it")
        raise Failure(f"this clone lacks release {version}, commit {commit}: {advice}") from failure
    archive = empty_folder(folder) / "release.tar"
    output_of("git", "-C", SOURCE, "archive", "--output", archive, commit)
    output_of("tar", "--extract", "--file", archive, "--directory", folder)


def precompile_standard_headers(folder: Path) -> Path:
    header = empty_folder(folder) / "standard.h"
    header.write_text("".join(f"#include <{name}>\n" for name in STANDARD_HEADERS))
    variants = empty_folder(folder / "standard.h.gch")
    for kind in ("PIC", "PIE"):
        output_of("g++", *FLAGS, f"-f{kind}", "-x", "c++-header", header, "-o", variants / kind)
    return header


def configure(source: Path, build: Path) -> None:
    header = precompile_standard_headers(build / "precompiled")
    # A build type that CMake does not know adds no flags of its own.
    output_of("cmake", "-S", source, "-B", build, "-G", "Ninja", "-DGOLDPIPE_TESTS=OFF",
              "-DCMAKE_BUILD_TYPE=Quick",
              "-DCMAKE_CXX_FLAGS=" + shlex.join(["-O0", "-w", "-include", str(header)]))


def install(build: Path, root: Path) -> None:
    """Folder by folder, since installing the whole would write a manifest into the build."""
    scripts = sorted(build.glob("*/cmake_install.cmake"))
    if not scripts:
        raise Failure(f"{build} is not a build of goldpipe")
    empty_folder(root)
    for script in scripts:
        output_of("cmake", "--install", script.parent, "--prefix", root)


def built_release(version: str, commit: str, folder: Path) -> Tree:
    root = folder / commit
    if not root.is_dir():
        work = folder / "work"
        check_out(version, commit, work / "source")
        print(f"building release {version}, which is done only once", flush=True)
        configure(work / "source", empty_folder(work / "build"))
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
        # Two precompiled headers are never alike, so ccache could only add its own cost.
        output_of("ninja", "-C", work / "build", "-j", jobs, CCACHE_DISABLE="1")
        install(work / "build", work / "installed")
        (work / "installed").rename(root)
        shutil.rmtree(work)
    return Tree(version, root)


def copied_release(version: str, build: Path, folder: Path) -> Tree:
    install(build, folder / "given")
    return Tree(version, folder / "given")


def built_scenes(release: Tree) -> Path:
    """scenes.cpp, on the release's headers and libraries. It names no folder to load them from."""
    inputs = [SOURCE / name for name in SCENES_SOURCES]
    headers = [path.with_suffix(".h") for path in inputs if path.with_suffix(".h").exists()]
    contents = b"".join(path.read_bytes() for path in [*inputs, *headers, Path(__file__)])
    folder = release.root / "scenes"
    program = folder / hashlib.sha256(contents).hexdigest()[:16]
    if program.exists():
        return program

    protocols = output_of("pkg-config", "--variable=pkgdatadir", "wayland-protocols").strip()
    shell = Path(protocols, "stable/xdg-shell/xdg-shell.xml")
    generated = empty_folder(empty_folder(folder) / "composer/protocol")
    output_of("wayland-scanner", "client-header", shell, generated / "xdg-shell-client.h")
    output_of("wayland-scanner", "private-code", shell, folder / "xdg-shell.c")
    output_of("gcc", "-c", folder / "xdg-shell.c", "-o", folder / "xdg-shell.o")
    output_of("g++", *FLAGS, "-DEGL_NO_X11", f"-I{release.root}/include", f"-I{folder}",
              f"-I{SOURCE}", *inputs, folder / "xdg-shell.o", "-o", folder / "linked",
              f"-L{release.libraries}", f"-Wl,-rpath-link,{release.libraries}",
              "-lgoldpipe_composer", "-lgoldpipe_hardware", "-lgoldpipe_window",
              *shlex.split(output_of("pkg-config", "--cflags", "--libs", *SCENES_PACKAGES)))
    return (folder / "linked").rename(program)
