"""Choosing what to run, and bad input."""

from .workshop import GROUP, WorkshopTest


class OptionsTest(WorkshopTest):
    def test_the_sample_is_taken_from_what_the_filters_leave(self) -> None:
        self.script(dict.fromkeys(["y.0", "x.1", "x.2", "x.3", "x.4", "x.5"], "pass"))
        self.expect(0, "--include=*.x.*", "--exclude=*.2", "--every=2", "--sides=host")
        self.assertEqual(self.attempts("host"), ["x.1", "x.4"])
        self.assertEqual(self.attempts("shm"), [])

    def test_a_file_names_the_cases(self) -> None:
        self.script({"a": "pass", "b": "pass"})
        names = self.root / "names"
        names.write_text(f"# a remark\n\n{GROUP}b\n")
        self.expect(0, f"--cases={names}", "--transport=tcp")
        self.assertEqual(self.statuses("tcp"), {"b": "pass"})
        names.write_text("misspelt\n")
        self.assertIn("'misspelt'", self.expect(2, f"--cases={names}"))

    def test_reruns_drop_the_results_that_they_name(self) -> None:
        self.script({"a": "pass", "b": "fail,fail,pass"})
        self.expect(1)
        self.expect(0, "--rerun=differences")
        self.assertEqual(self.attempts("shm"), ["a", "b", "b", "b"])
        self.expect(0, "--rerun=pipe")
        self.assertEqual(self.attempts("shm")[4:], ["a", "b"])
        self.assertEqual(self.attempts("host"), ["a", "b"])
        self.expect(0, "--rerun=all")
        self.assertEqual(self.attempts("host"), ["a", "b", "a", "b"])

    def test_a_pipe_that_cannot_start_ends_the_run_and_stores_nothing(self) -> None:
        self.script({"a": "pass", "b": "pass"})
        self.install("goldpipe", "echo no usable host; exit 1")
        self.assertIn("no usable host", self.expect(2))
        self.assertEqual(self.statuses("shm"), {})

    def test_bad_input_is_named(self) -> None:
        self.script({"a": "pass"})
        for argument, cause in {
            f"--goldpipe={self.root}/absent": "no goldpipe command at",
            f"--deqp={self.root}/absent": "no dEQP binary at",
            f"--cases={self.root}/absent": "cannot read the list of cases",
            "--include=nothing": "the filters leave no case",
            "--every=0": "not a whole number above zero",
            "--timeout=nan": "not a number of seconds",
        }.items():
            with self.subTest(argument):
                self.assertIn(cause, self.expect(2, argument))

    def test_a_damaged_results_file_is_named_with_its_line(self) -> None:
        self.script({"a": "pass"})
        self.expect(0)
        (self.root / "results/gles2/host.jsonl").write_text("[]\n")
        self.assertIn("host.jsonl:1: not a result record", self.expect(2))
