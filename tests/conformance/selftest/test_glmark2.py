"""Reading and comparing glmark2's output."""

import unittest

from ..glmark2 import parse
from ..glmark2_validation import differences


class Glmark2Test(unittest.TestCase):
    def test_scenes_are_named_as_the_benchmark_option_takes_them(self) -> None:
        output = parse([
            "    GL_RENDERER:    goldpipe (llvmpipe)",
            "[pulsar] light=false:quads=5: Validation: Success",
            "[terrain] <default>:warning: slow",
            " Validation: Unknown",
            "=======",
            "  glmark2 Score: 78",
        ])
        self.assertEqual(output.renderer, "goldpipe (llvmpipe)")
        self.assertEqual(output.scenes, {"pulsar:light=false:quads=5": "Validation: Success",
                                         "terrain": "warning: slow Validation: Unknown"})

    def test_changed_and_absent_scenes_differ(self) -> None:
        host = {"a": "Success", "b": "Success", "c": "Unknown"}
        self.assertEqual(differences(host, {"a": "Success", "b": "Failure"}),
                         ["b: Success on the host, Failure through the pipe",
                          "c: Unknown on the host, absent through the pipe"])
