"""The two ways to start a program, and the environment that they share."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

TRANSPORTS = ("shm", "unix", "tcp")

# glibc's heap trimming makes llvmpipe ten times slower on frames with many draws.
MALLOC_SETTINGS = {
    "MALLOC_TRIM_THRESHOLD_": "2000000000",
    "MALLOC_TOP_PAD_": "67108864",
    "MALLOC_MMAP_THRESHOLD_": "33554432",
}

# A guest outlives its renderer, so goldpipe's message is all that tells this from a wrong pixel.
_RENDERER_DEATH = re.compile(
    r"goldpipe\b.*\b(renderer\b.*\b(died|crashed|killed|signal|exited)"
    r"|lost\b.*\b(connection|host|renderer))\b")


@dataclass(frozen=True)
class Side:
    """The host's driver or one pipe. `prefix` goes before a program's command line."""

    name: str
    prefix: tuple[str, ...]
    environment: Mapping[str, str]


def host_side(environment: Mapping[str, str]) -> Side:
    return Side("host", (), environment)


def pipe_side(goldpipe: Path, transport: str, environment: Mapping[str, str],
              options: Iterable[str] = ("--gpu", "host")) -> Side:
    prefix = (str(goldpipe.absolute()), "run", *options, "--transport", transport, "--")
    return Side(transport, prefix, environment)


def suite_environment(shader_cache: Path) -> dict[str, str]:
    """Settings that make Mesa quick on many small cases. The caller's own variables win.

    Most of a case's time goes into compiling shaders, so LLVM's optimiser is off and the pipe
    finds in the cache what the host's run compiled.
    """
    return {
        **MALLOC_SETTINGS,
        "GALLIVM_PERF": "nopt",
        "LP_NUM_THREADS": "0",
        "MESA_SHADER_CACHE_DIR": str(shader_cache.absolute()),
        "MESA_SHADER_CACHE_MAX_SIZE": "16G",
        "XDG_CACHE_HOME": str(shader_cache.absolute()),
        **os.environ,
    }


def find_renderer_death(output: Iterable[str]) -> str | None:
    """The line in which goldpipe reports that the renderer is gone, if there is one."""
    return next((line for line in output if _RENDERER_DEATH.match(line)), None)
