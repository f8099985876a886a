"""Runs outside test suites on the host's driver and through the pipe, and compares the two."""
