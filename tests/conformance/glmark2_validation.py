"""Checks that `glmark2-es2 --validate` says the same in each mode as on the host's driver."""

import argparse
import os
import re
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from . import glmark2
from .arguments import add_goldpipe_option, require_goldpipe, run_command
from .display import hold_display
from .errors import RunError
from .sides import MALLOC_SETTINGS, TRANSPORTS, Side, host_side, pipe_side

_SECONDS = 300
_VERDICT = re.compile(r"Validation: (\w+)")


def differences(host: Mapping[str, str], pipe: Mapping[str, str]) -> list[str]:
    return [f"{scene}: {host.get(scene, 'absent')} on the host, "
            f"{pipe.get(scene, 'absent')} through the pipe"
            for scene in {**host, **pipe} if host.get(scene) != pipe.get(scene)]


def _validate(side: Side, renderer_prefix: str = "") -> dict[str, str]:
    scenes = glmark2.run(side, ["--validate"], _SECONDS, renderer_prefix).scenes
    verdicts = {scene: match[1] if (match := _VERDICT.search(text)) else text
                for scene, text in scenes.items()}
    print(f"{side.name}: {list(verdicts.values()).count('Success')} successes "
          f"in {len(verdicts)} scenes")
    return verdicts


def _contenders(goldpipe: Path, environment: Mapping[str, str]) -> Iterator[tuple[Side, str]]:
    for transport in TRANSPORTS:
        yield pipe_side(goldpipe, transport, environment), glmark2.PIPE_RENDERER
    with tempfile.TemporaryDirectory() as empty:
        for options, renderer_prefix in (
                (("--gpu", "software"), glmark2.SOFTWARE_RENDERER),
                (("--prop", "qemu.gles=0"), glmark2.SOFTWARE_RENDERER),
                (("--connect", f"unix:{empty}/nobody"), glmark2.SOFTWARE_RENDERER),
                (("--gpu", "guest"), "llvmpipe")):
            side = pipe_side(goldpipe, "shm", environment, options)
            yield replace(side, name=" ".join(options)), renderer_prefix


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python3 -m tests.conformance.glmark2_validation", description=__doc__)
    add_goldpipe_option(parser)
    goldpipe = parser.parse_args().goldpipe
    require_goldpipe(goldpipe)
    environment = {**MALLOC_SETTINGS, **os.environ}
    status = 0
    with hold_display():
        host = _validate(host_side(environment))
        if "Success" not in host.values():
            raise RunError("no scene validates on the host's driver")
        for side, renderer_prefix in _contenders(goldpipe, environment):
            pipe = _validate(side, renderer_prefix)
            for difference in differences(host, pipe):
                print(f"  {difference}")
                status = 1
    return status


if __name__ == "__main__":
    run_command(main)
