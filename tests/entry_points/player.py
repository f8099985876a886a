"""One side of the comparison. It reads tasks from its input, and writes a line of JSON for each.

Before each trial it writes which that is, so that a crash can be laid at its door.
"""

import json
import re
import sys

from transport.generator.patterns import any_of

from .arguments import UNTOUCHED, Trial
from .driver import SIGNATURES, Gl, function
from .scene import Scene

_CANDIDATES = 120
_WANTED_VALID, _WANTED_INVALID = 4, 4

# Their outputs are addresses, new names, times, or texts that name the driver.
_ONLY_PRESENCE = any_of([
    "{Gen,Create}*", "FenceSync", "Map*Buffer*", "GetString{,i}", "Get*BufferPointerv*",
    "GetProgramBinary",
])
# goldpipe checks some of their arguments itself. With several wrong, GL allows any of the errors.
_ANY_ERROR = any_of([
    "MultiDraw*", "MultiTexCoordPointerEXT", "*{Texture,MultiTex}{SubImage?D,Image}EXT",
    "TextureStorage*EXT", "GetNamedFramebufferParameterivEXT",
])


def _say(message):
    print(json.dumps(message), flush=True)


def _play(gl, scene, task, seed):
    _say({"trial": seed})
    name = task["call"]
    trial = Trial(SIGNATURES[name], seed, scene.names)
    result = function(task["symbol"], name)(*trial.values)
    if name in ("Begin", "NewList"):
        gl.End() if name == "Begin" else gl.EndList()
    error = gl.GetError()
    # Mesa writes some outputs of a call that fails, though it should not.
    outputs = {key: value.raw.rstrip(bytes([UNTOUCHED])).hex()
               for key, value in trial.outputs.items() if not error}
    if _ANY_ERROR.find(name):
        error = bool(error)
    if _ONLY_PRESENCE.find(name):
        result, outputs = bool(result), {key: bool(value) for key, value in outputs.items()}
    return {"arguments": str(trial), "error": error, "result": result, "outputs": outputs}


def _search(task):
    """The seeds of a few trials that the driver accepts, and of a few that it refuses."""
    valid, invalid = [], []
    with Gl(task["kind"]) as gl:
        scene = Scene(gl, task["call"])
        for seed in range(_CANDIDATES if SIGNATURES[task["call"]].parameters else 2):
            if seed not in task["fatal"]:
                (invalid if _play(gl, scene, task, seed)["error"] else valid).append(seed)
            if len(valid) >= _WANTED_VALID and seed >= 4 * _WANTED_INVALID:
                break
        scene.close_modes()
    return sorted(valid[:_WANTED_VALID] + invalid[:_WANTED_INVALID])


def _describe(kind):
    with Gl(kind) as gl:
        major, minor = re.search(r"(\d)\.(\d)", gl.text("VERSION")).groups()
        return {"version": int(major + minor), "extensions": sorted(gl.extensions()),
                "renderer": gl.text("RENDERER")}


def _perform(task):
    if "call" not in task:
        return _describe(task["kind"])
    seeds = task["seeds"] if "seeds" in task else _search(task)
    with Gl(task["kind"]) as gl:
        scene = Scene(gl, task["call"])
        trials = [_play(gl, scene, task, seed) for seed in seeds]
        return {"seeds": seeds, "trials": trials, "state": scene.state()}


if __name__ == "__main__":
    # Mesa would build its compiler's library again for each task, if no context outlived them.
    Scene(Gl("core").__enter__(), "")
    for line in sys.stdin:
        _say({"done": _perform(json.loads(line))})
