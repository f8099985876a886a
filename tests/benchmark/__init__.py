"""Measures the pipe against the host's driver and virgl."""
