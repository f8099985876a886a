"""Mesa's virgl, the peer that the pipe is compared with, over its vtest socket."""

import contextlib
import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator, Mapping
from pathlib import Path

from .errors import RunError
from .sides import Side

PEER = "virgl"

# Mesa's virpipe driver connects to this path and no other.
_VIRGL_SOCKET = Path("/tmp/.virgl_test")
_VIRGL_SERVER = ("virgl_test_server", "--use-egl-surfaceless")
_VIRGL_START_SECONDS = 20


@contextlib.contextmanager
def virgl_side(environment: Mapping[str, str]) -> Iterator[Side]:
    """Runs a virgl server for the length of the `with` block."""
    if _VIRGL_SOCKET.exists():
        raise RunError(f"{_VIRGL_SOCKET} exists: stop the virgl server that owns it, "
                       "or remove it if there is none")
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        try:
            server = subprocess.Popen(
                _VIRGL_SERVER, env=environment, stdout=log, stderr=log, start_new_session=True)
        except FileNotFoundError:
            raise RunError(f"no {_VIRGL_SERVER[0]}; Debian has it in virgl-server") from None
        try:
            deadline = time.monotonic() + _VIRGL_START_SECONDS
            while not _VIRGL_SOCKET.exists():
                if server.poll() is not None or time.monotonic() > deadline:
                    log.seek(0)
                    raise RunError(f"{_VIRGL_SERVER[0]} did not start: {log.read().strip()}")
                time.sleep(0.05)
            guest = {**environment, "LIBGL_ALWAYS_SOFTWARE": "1", "GALLIUM_DRIVER": "virpipe"}
            yield Side(PEER, (), guest)
        finally:
            if server.returncode is None:
                os.killpg(server.pid, signal.SIGKILL)
                server.wait()
                _VIRGL_SOCKET.unlink(missing_ok=True)
