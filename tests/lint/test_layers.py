"""The check of includes, on small made-up trees."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPT = Path(__file__).resolve().parents[2] / "scripts/layers.py"


def check(tree):
    """`tree` maps each file to the headers that it includes. Returns the lines of the findings."""
    with tempfile.TemporaryDirectory() as root:
        Path(root, "build/generated").mkdir(parents=True)
        for name, headers in tree.items():
            file = Path(root, name)
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text("// What it is for.\n" + "".join(
                f"#include {each}\n" if each[0] == "<" else f'#include "{each}"\n'
                for each in headers))
        done = subprocess.run([sys.executable, SCRIPT, "build/generated"], cwd=root, text=True,
                              capture_output=True)
    assert (done.returncode, done.stderr) == (1 if done.stdout else 0, ""), done
    return done.stdout.splitlines()


class Table(unittest.TestCase):
    def test_a_clean_tree_has_no_findings(self):
        self.assertEqual([], check({
            "transport/wire/a.h": ["<vector>", "<sys/socket.h>"],
            "transport/guest/a.h": ["transport/wire/a.h"],
            "gralloc_goldfish/public/goldpipe/window.h": [],
            "composer/public/goldpipe/composer.h": ["goldpipe/window.h"],
            "composer/client/a.cpp": ["transport/guest/a.h", "composer/protocol/made.h"],
            "build/generated/composer/protocol/made.h": ["wayland-client.h"],
            "guest_encoder/gl/a.cpp": ["goldpipe/composer.h", "transport/guest/a.h"],
            "host_decoder/public/a.h": ["transport/wire/a.h"],
            "launcher/process/a.h": ["transport/wire/a.h"],
            "launcher/guest/a.cpp": ["launcher/process/a.h"],
            "launcher/main.cpp": ["launcher/process/a.h", "host_decoder/public/a.h"],
            "examples/a.h": ["<goldpipe/composer.h>"],
            "examples/a.cpp": ["examples/a.h"],
            "tests/unit/a.cpp": ["transport/guest/a.h", "host_decoder/public/a.h"],
            "build-asan/stray.cpp": ["tests/unit/a.cpp"],
        }))

    def test_each_forbidden_include_is_named_with_its_line(self):
        for source, header in [
            ("transport/wire/a.h", "gralloc_goldfish/gralloc/b.h"),
            ("transport/pipe/a.h", "transport/guest/b.h"),
            ("gralloc_goldfish/gralloc/a.h", "composer/client/b.h"),
            ("composer/server/a.h", "guest_encoder/egl/b.h"),
            ("guest_encoder/gl/a.h", "host_decoder/public/b.h"),
            ("host_decoder/gl/a.h", "guest_encoder/gl/b.h"),
            ("host_decoder/gl/a.h", "transport/guest/b.h"),
            ("host_decoder/public/a.h", "host_decoder/gl/b.h"),
            ("launcher/session/a.h", "host_decoder/gl/b.h"),
            ("launcher/session/a.h", "transport/guest/b.h"),
            ("launcher/vm/a.h", "launcher/guest/b.h"),
            ("launcher/guest/a.h", "launcher/vm/b.h"),
            ("examples/a.h", "transport/wire/b.h"),
            ("examples/a.h", "composer/public/b.h"),
            ("composer/public/goldpipe/a.h", "transport/wire/b.h"),
            ("launcher/session/a.h", "tests/support/b.h"),
            ("newcomer/a.h", "transport/wire/b.h"),
        ]:
            with self.subTest(source=source, header=header):
                [finding] = check({source: ["<array>", header], header: []})
                self.assertTrue(finding.startswith(f"{source}:3: includes {header}, but "), finding)

    def test_a_public_header_belongs_to_its_folder(self):
        for spelling in "goldpipe/window.h", "<goldpipe/window.h>":
            self.assertEqual(
                ["host_decoder/a.cpp:2: includes gralloc_goldfish/public/goldpipe/window.h, "
                 "but host_decoder/ may use only host_decoder/, transport/"],
                check({"host_decoder/a.cpp": [spelling],
                       "gralloc_goldfish/public/goldpipe/window.h": []}))

    def test_a_relative_path_is_no_way_round(self):
        [finding] = check({"examples/a.cpp": ["../transport/b.h"], "transport/b.h": []})
        self.assertIn("includes transport/b.h", finding)

    def test_a_header_that_is_yet_to_be_generated_belongs_to_its_folder(self):
        [finding] = check({"launcher/a.cpp": ["host_decoder/gl/made.h"], "host_decoder/b.h": []})
        self.assertIn("includes host_decoder/gl/made.h", finding)

    def test_a_generated_source_follows_the_rule_of_its_folder(self):
        self.assertEqual(
            ["build/generated/host_decoder/gl/made.cpp:2: includes transport/guest/a.h, "
             "but host_decoder/ may not use transport/guest/"],
            check({"build/generated/host_decoder/gl/made.cpp": ["transport/guest/a.h"],
                   "transport/guest/a.h": []}))


class Cycles(unittest.TestCase):
    def test_a_cycle_of_three_folders_is_printed_once_with_each_step(self):
        self.assertEqual(
            ["a cycle between folders: tests/a -> tests/b -> tests/c -> tests/a",
             "    tests/a/x.cpp:2: includes tests/b/x.h",
             "    tests/b/x.cpp:2: includes tests/c/x.h",
             "    tests/c/x.cpp:2: includes tests/a/x.h"],
            check({f"tests/{user}/x.cpp": [f"tests/{used}/x.h"]
                   for user, used in ["ab", "bc", "ca"]}))

    def test_a_root_that_is_both_top_and_bottom_is_a_cycle(self):
        self.assertEqual(
            "a cycle between folders: launcher/* -> launcher/vm -> launcher/*",
            check({"launcher/main.cpp": ["launcher/vm/a.h"],
                   "launcher/vm/a.h": ["launcher/b.h"]})[0])

    def test_a_folder_includes_what_its_subfolders_do(self):
        self.assertEqual(
            "a cycle between folders: tests/a -> tests/b -> tests/a",
            check({"tests/a/one/x.h": ["tests/b/x.h"], "tests/b/x.h": ["tests/a/two/x.h"]})[0])

    def test_files_of_one_folder_can_make_a_cycle(self):
        self.assertEqual(
            "a cycle between files: tests/a.h -> tests/b.h -> tests/a.h",
            check({"tests/a.h": ["b.h"], "tests/b.h": ["tests/a.h"]})[0])
