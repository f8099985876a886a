"""The one kind of failure that is reported without a traceback."""


class Failure(Exception):
    """A release could not be prepared, or a check did not pass."""
