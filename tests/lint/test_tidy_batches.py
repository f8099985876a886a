"""Which sources clang-tidy reads together, and the text that it is given."""

import unittest
from pathlib import Path

from scripts.tidy_batches import Batch, Source, make_batches

PRECOMPILED = frozenset({"map", "string", "vector"})


def source(name, text="", headers=(), flags=()):
    return Source(Path.cwd() / "part" / name, text, flags, frozenset(headers),
                  PRECOMPILED - set(headers))


def batches(*sources):
    return sorted("".join(each.path.name for each in batch.sources)
                  for batch in make_batches(list(sources)))


class Batches(unittest.TestCase):
    def test_no_source_follows_one_that_could_supply_its_missing_include(self):
        self.assertEqual(["ba", "c"], batches(source("a", headers={"map", "string"}),
                                              source("b", headers={"map"}),
                                              source("c", headers={"string", "vector"})))

    def test_sources_that_declare_the_same_name_are_apart(self):
        for text in "const int kSize = 1;", "int main() {", "struct Lane {", "class Ab : B {":
            self.assertEqual(["a", "b"], batches(source("a", text), source("b", text)), text)

    def test_sources_with_xlib_are_apart_from_the_rest(self):
        a, c = (source(name, headers={"X11/Xlib.h"}) for name in "ac")
        self.assertEqual(["ac", "b"], batches(a, source("b"), c))

    def test_tests_and_members_do_not_clash(self):
        text = "namespace goldpipe {\nTEST(A, B) {\nvoid Lane::run() {\n"
        self.assertEqual(["ab"], batches(source("a", text), source("b", text)))

    def test_a_source_whose_fault_a_neighbour_could_hide_is_alone(self):
        for text in ("using testing::Not;", "namespace fs = std::filesystem;", "#define A",
                     "#include <map>\n#include <map>\n"):
            self.assertEqual(["a", "b"], batches(source("a", text), source("b")), text)

    def test_flags_add_up_unless_they_disagree(self):
        a, b = source("a", flags=("-DA=1", "-O2", "-Wall")), source("b", flags=("-Ib", "-Wall"))
        self.assertEqual(["-DA=1", "-Ib", "-Wall"], Batch([a, b]).flags())
        self.assertEqual(["a", "c"], batches(a, source("c", flags=("-DA=2", "-Wall"))))
        self.assertEqual(["a", "c"], batches(a, source("c", flags=("-Wextra",))))

    def test_each_line_leads_back_to_its_source(self):
        batch = Batch([source(name, f"#include <map>\nint {name};\n") for name in "ab"])
        self.assertEqual("#include <map>\nint a;\n\n\nint b;\n", batch.text())
        self.assertEqual("aaabb", "".join(batch.path_at(line).name for line in range(1, 6)))
