"""Keeps the X server steady for the length of a run."""

import contextlib
import ctypes
import os
from collections.abc import Iterator

from .errors import RunError


@contextlib.contextmanager
def hold_display() -> Iterator[None]:
    """Stays connected to $DISPLAY.

    An X server resets when its last client leaves, and turns away whoever connects meanwhile.
    Between two short test programs that would be a failure at random.
    """
    xlib = ctypes.CDLL("libX11.so.6")
    xlib.XOpenDisplay.restype = ctypes.c_void_p
    display = xlib.XOpenDisplay(None)
    if not display:
        name = os.environ.get("DISPLAY", "")
        raise RunError(f"cannot open the X display (DISPLAY={name!r}); try under xvfb-run")
    try:
        yield
    finally:
        xlib.XCloseDisplay(ctypes.c_void_p(display))
