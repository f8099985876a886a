"""What is measured: the host's driver, goldpipe's pipes and software mode, and Mesa's virgl."""

import contextlib
import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from ..conformance.errors import RunError
from ..conformance.glmark2 import PIPE_RENDERER, SOFTWARE_RENDERER
from ..conformance.sides import TRANSPORTS, Side, host_side, pipe_side

PEER = "virgl"
NAMES = (*TRANSPORTS, "no-sandbox", "software", PEER)

# Mesa's virpipe driver connects to this path and no other.
_VIRGL_SOCKET = Path("/tmp/.virgl_test")
_VIRGL_SERVER = ("virgl_test_server", "--use-egl-surfaceless")
_VIRGL_START_SECONDS = 20


@dataclass(frozen=True)
class Contender:
    side: Side
    renderer_prefix: str = ""


def open_contenders(names: Iterable[str], goldpipe: Path, environment: Mapping[str, str],
                    servers: contextlib.ExitStack) -> list[Contender]:
    """The host's driver, and then those that are named."""
    def open_one(name: str) -> Contender:
        if name == PEER:
            return servers.enter_context(virgl(environment))
        if name == "no-sandbox":
            side = pipe_side(goldpipe, "shm", environment, ("--no-sandbox",))
            return Contender(replace(side, name=name), PIPE_RENDERER)
        if name == "software":
            side = pipe_side(goldpipe, "shm", environment, ("--gpu", "software"))
            return Contender(replace(side, name=name), SOFTWARE_RENDERER)
        return Contender(pipe_side(goldpipe, name, environment), PIPE_RENDERER)

    return [Contender(host_side(environment)), *map(open_one, dict.fromkeys(names))]


@contextlib.contextmanager
def virgl(environment: Mapping[str, str]) -> Iterator[Contender]:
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
            yield Contender(Side(PEER, (), guest), "virgl")
        finally:
            if server.returncode is None:
                os.killpg(server.pid, signal.SIGKILL)
                server.wait()
                _VIRGL_SOCKET.unlink(missing_ok=True)
