"""Going on after crashes, hangs and interrupts."""

import time

from .workshop import GROUP, WorkshopTest


class RecoveryTest(WorkshopTest):
    def test_a_batch_goes_on_after_a_crash_a_hang_and_an_early_end(self) -> None:
        self.script({"a": "crash", "b": "pass", "c": "hang", "d": "abort/abort", "e": "pass"})
        output = self.expect(1, "--timeout=2")
        self.assertEqual(self.statuses("shm"),
                         {"a": "crash", "b": "pass", "c": "hang", "d": "fail", "e": "pass"})
        self.assertIn(f"crash  {GROUP}a: killed by signal 9", output)
        self.assertEqual(self.attempts("shm").count("c"), 1)

    def test_piglit_crashes_hangs_and_missing_verdicts_are_told_apart(self) -> None:
        self.script({"a": "crash", "b": "hang", "c": "silent", "d": "pass"}, "piglit")
        self.expect(1, "--timeout=2", "--jobs=2")
        self.assertEqual(self.statuses("shm"),
                         {"a": "crash", "b": "hang", "c": "crash", "d": "pass"})

    def test_a_crash_at_exit_belongs_to_the_last_case(self) -> None:
        self.script({"a": "pass", "b": "crash-at-exit"})
        self.assertIn("after the case's result (pass)", self.expect(1))
        self.assertEqual(self.statuses("shm"), {"a": "pass", "b": "crash"})

    def test_a_case_that_crashes_on_the_host_is_not_sent_through_the_pipe(self) -> None:
        self.script({"a": "crash/crash", "b": "pass"})
        self.assertIn("Crash or hang on the host's driver", self.expect(0))
        self.assertEqual(self.attempts("shm"), ["b"])

    def test_a_broken_process_does_not_fail_the_cases_after_it(self) -> None:
        self.script({"a": "poison", "b": "pass", "c": "pass"})
        self.expect(1)
        self.assertEqual(self.statuses("shm"), {"a": "fail", "b": "pass", "c": "pass"})

    def test_a_pass_on_retry_is_flaky(self) -> None:
        self.script({"a": "fail,pass", "b": "pass"})
        self.assertIn(f"only on a retry (1):\n  flaky  {GROUP}a: Image", self.expect(0))

    def test_a_retry_hides_no_crash_of_the_program_or_the_renderer(self) -> None:
        self.script({"a": "crash,pass", "b": "kill-renderer,pass", "c": "fail,crash", "d": "pass"})
        self.assertIn("renderer was killed by signal 11; passes on a retry", self.expect(1))
        self.assertEqual(self.statuses("shm"),
                         {"a": "crash", "b": "crash", "c": "crash", "d": "pass"})

    def test_an_interrupted_run_continues_where_it_stopped(self) -> None:
        self.script({"a": "pass", "b": "hang,pass", "c": "pass"})
        with self.start() as runner:
            try:
                while "b" not in self.attempts("shm") or not self.statuses("shm"):
                    self.assertIsNone(runner.poll())
                    time.sleep(0.02)
                self.assertIn("another run is writing", self.expect(2))
            finally:
                runner.terminate()
                runner.communicate()
        self.assertEqual(runner.returncode, 130)
        with (self.root / "results/gles2/shm.jsonl").open("a") as results:
            results.write('{"name": "cut sho')
        self.assertIn("3 passed, 0 failed, 0 skipped", self.expect(0))
        self.assertEqual(self.attempts("host"), ["a", "b", "c"])
        self.assertEqual(self.attempts("shm"), ["a", "b", "b", "c"])
