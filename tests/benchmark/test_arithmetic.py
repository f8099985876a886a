"""The benchmark's reading of rounded figures, and its ratios."""

import math
import unittest

from .frame_time import frame_time
from .summary import summarise


class ArithmeticTest(unittest.TestCase):
    def test_frame_times_survive_rounding_at_any_speed(self) -> None:
        for true in (0.00437, 0.0514, 0.3337, 0.9996, 7.3812, 640.2, 2500.7):
            with self.subTest(true):
                read = frame_time(f"FPS: {math.ceil(1000 / true)} FrameTime: {true:.3f} ms")
                self.assertAlmostEqual((read or 0) / true, 1, delta=0.0005)

    def test_a_scene_that_did_not_run_has_no_frame_time(self) -> None:
        self.assertIsNone(frame_time("Unsupported"))
        self.assertIsNone(frame_time("FPS: 0 FrameTime: 0.000 ms"))

    def test_ratios_pair_runs_of_the_same_round(self) -> None:
        *_, first, second, mean = summarise({
            "a": {"host": [1, 10, 4], "shm": [2, 10, 36]},
            "b": {"host": [1, 1, 1], "shm": [8, 9, 4]},
        })
        self.assertEqual(first.split(), ["a", "4.000", "2.000", "(1.00-9.00)"])
        self.assertEqual(second.split(), ["b", "1.000", "8.000", "(4.00-9.00)"])
        self.assertEqual(mean.split(), ["geometric", "mean", "4.000", "(3.00-6.00)"])

    def test_a_failed_run_leaves_its_contender_no_ratio_and_no_mean(self) -> None:
        *_, first, second, mean = summarise({
            "a": {"host": [1, 1], "virgl": [2, 2]},
            "b": {"host": [1, 1], "virgl": [2, math.nan]},
        })
        self.assertEqual(first.split(), ["a", "1.000", "2.000", "(2.00-2.00)"])
        self.assertEqual(second.split(), ["b", "1.000", "failed"])
        self.assertEqual(mean.split(), ["geometric", "mean", "failed"])
