"""Measures off-screen glmark2 frame times through the pipe against the host's driver."""
