"""What `cmake --install` and CPack make from the build in GOLDPIPE_BUILD, used outside it."""

import os
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path

BUILD = Path(os.environ["GOLDPIPE_BUILD"])

CLIENT = """
#include <goldpipe/android/gralloc.h>
#include <goldpipe/composer.h>
#include <goldpipe/window.h>
#include <iostream>
int main() {
    const hw_module_t* module = nullptr;
    if (hw_get_module("gralloc", &module) != 0) return 1;
    std::cout << module->id << ' ' << goldpipe::composer::Client().getDisplayInfo().width;
}
"""

PROJECT = """
cmake_minimum_required(VERSION 3.25)
project(client CXX)
find_package(goldpipe 0.1 REQUIRED)
add_executable(client client.cpp)
target_link_libraries(client goldpipe::composer goldpipe::hardware goldpipe::window)
"""


class OutsideTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))

    @classmethod
    def output(cls, *command, **environment):
        done = subprocess.run(command, cwd=cls.folder, env={**os.environ, **environment},
                              capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def assert_draws_as_the_build_does(self, root):
        for name, tree in (("expected", BUILD), ("actual", root)):
            self.output(tree / "bin/goldpipe", "demo", "--headless", "--screenshot", name)
        self.assertTrue((self.folder / "actual").read_bytes()
                        == (self.folder / "expected").read_bytes())
        maps = self.output(root / "bin/goldpipe", "run", "--", "sh", "-c",
                           'LD_DEBUG=files "$0" 2>&1',
                           root / "libexec/goldpipe/goldpipe-triangle")
        self.assertIn(f"{root}/lib/goldpipe/libGLES_emulation.so", maps)
        self.assertNotIn(f"{BUILD}/lib", maps)


class MovedTree(OutsideTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.output("cmake", "--install", BUILD, "--prefix", cls.folder / "first")
        cls.root = (cls.folder / "first").rename(cls.folder / "a new place")
        (cls.folder / "client.cpp").write_text(CLIENT)

    def assert_client_runs(self, program):
        self.assertEqual(self.output(self.root / "bin/goldpipe", "run", "--", program),
                         "gralloc 1280")

    def test_draws(self):
        self.assert_draws_as_the_build_does(self.root)

    def test_a_program_builds_with_cmake(self):
        (self.folder / "CMakeLists.txt").write_text(PROJECT)
        self.output("cmake", "-G", "Ninja", "-B", "made", f"-DCMAKE_PREFIX_PATH={self.root}")
        self.output("ninja", "-C", "made")
        self.assert_client_runs("made/client")

    def test_a_program_builds_with_pkg_config(self):
        flags = self.output("pkg-config", "--cflags", "--libs", "goldpipe-composer",
                            "goldpipe-hardware", "goldpipe-window",
                            PKG_CONFIG_PATH=f"{self.root}/lib/pkgconfig")
        self.output("g++", "client.cpp", "-o", "client", *shlex.split(flags))
        self.assert_client_runs("./client")

    def test_the_man_page_has_the_options(self):
        page = (self.root / "share/man/man1/goldpipe.1").read_text()
        self.assertIn(r"\-\-max\-gpu\-memory", page)

    def test_bash_completes_commands_options_and_choices(self):
        def offers(*words):
            return self.output(
                "bash", "-c", 'source "$0"; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1));'
                '_goldpipe 2>/dev/null; echo "${COMPREPLY[*]}"',
                self.root / "share/bash-completion/completions/goldpipe", "goldpipe", *words,
                PATH=f"{self.root}/bin:/usr/bin").split()

        self.assertEqual(offers("r"), ["run", "replay"])
        self.assertEqual(offers("run", "--vm", "--scr"), ["--screenshot"])
        self.assertEqual(offers("demo", "--gpu", "s"), ["software"])
        self.assertEqual(offers("demo", "g"), ["goldfish"])
        self.assertEqual(offers("ctl", "--control", "key", "sc"), ["screenshot", "scroll"])
        self.assertEqual(offers("ctl", "status", "--j"), ["--json"])
        self.assertIn("sleep", offers("run", "--", "slee"))


class Packages(OutsideTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.output("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", cls.folder)
        cls.host, cls.guest = (next(cls.folder.glob(f"goldpipe-{side}_*.deb"))
                               for side in ("host", "guest"))

    def test_the_guest_needs_none_of_the_hosts_libraries(self):
        host, guest = (self.output("dpkg-deb", "--field", package, "Depends")
                       for package in (self.host, self.guest))
        self.assertIn("goldpipe-guest (= ", host)
        self.assertIn("libwayland-server0", guest)
        for library in ("grpc", "protobuf", "sdl2", "virgl", "seccomp"):
            self.assertIn(library, host)
            self.assertNotIn(library, guest)

    def test_the_guest_takes_over_no_egl(self):
        # libglvnd loads a GLX vendor only when a variable or the X server names it.
        link = "/usr/lib/libGLX_goldpipe.so.0 -> goldpipe/glx/libGLX_goldpipe.so.0"
        contents = self.output("dpkg-deb", "--contents", self.guest)
        self.assertIn(link, contents)
        self.assertNotRegex(contents.replace(link, ""),
                            "glvnd|ld.so|/etc/|/usr/lib/[^/]*[.]so|-linux-gnu")

    def test_their_files_draw(self):
        for package in (self.host, self.guest):
            self.output("dpkg-deb", "--extract", package, "unpacked")
        self.assert_draws_as_the_build_does(self.folder / "unpacked/usr")
