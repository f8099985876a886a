"""The error that ends a run with one message in place of a traceback."""


class RunError(Exception):
    """Bad input, or a set-up in which nothing can be measured. The text names the cause."""
