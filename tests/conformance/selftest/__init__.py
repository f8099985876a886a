"""Tests of the conformance runner, against fake suites. They need an X display."""
