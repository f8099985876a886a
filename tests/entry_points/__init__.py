"""Sends every GL entry point to the host's driver and through the pipe, and compares."""
