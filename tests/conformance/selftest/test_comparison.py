"""What is reported as a difference, and how."""

from .workshop import GROUP, WorkshopTest


class ComparisonTest(WorkshopTest):
    def test_lists_only_what_passes_on_the_host_and_not_through_the_pipe(self) -> None:
        self.script({"same": "pass", "worse": "fail", "lost": "skip", "bad": "fail/fail",
                     "better": "skip/pass"})
        output = self.expect(1)
        self.assertIn("Pass on the host and not through the pipe (2):\n"
                      f"  fail   {GROUP}worse: Image comparison failed\n"
                      f"  skip   {GROUP}lost: No extension\n", output)
        self.assertIn("33.33%", output)
        self.assertNotIn("PARTIAL", output)
        self.assertTrue(output.endswith("\n1 passed, 2 failed, 2 skipped\n"), output)

    def test_keeps_the_logs_of_differing_cases_only(self) -> None:
        self.script({"same": "pass", "worse": "fail,fail,fail,fail,pass", "bad": "fail/fail"})
        logs = self.root / "results/gles2/shm-logs"
        self.expect(1, "--no-keep-logs")
        self.assertFalse(logs.exists())
        self.expect(1, "--rerun=pipe")
        self.assertEqual([log.name for log in logs.iterdir()], [f"{GROUP}worse.log"])
        self.assertIn("<Text>details</Text>", (logs / f"{GROUP}worse.log").read_text())
        self.expect(0, "--rerun=differences")
        self.assertEqual(list(logs.iterdir()), [])

    def test_partial_results_are_compared_and_called_partial(self) -> None:
        self.script({"a": "pass", "b": "pass", "c": "pass"})
        self.expect(0, "--every=2")
        output = self.expect(0, "--sides=none")
        self.assertIn("PARTIAL results: of 3 cases, 2 have run on the host and 2 through", output)
        self.assertIn("2 passed, 0 failed, 1 skipped", output)

    def test_fails_when_nothing_passes_on_the_host(self) -> None:
        self.script({"a": "skip/skip"})
        self.assertIn("No case passed on the host", self.expect(1))
