"""Plays a dEQP binary or a piglit test, as the script in the workshop's folder directs.

The script gives each case's behaviour on the host and through the pipe. A behaviour such as
"fail,pass" changes from one attempt to the next.
"""

import json
import os
import signal
import sys
import time
from pathlib import Path

WORKSHOP = Path(os.environ["FAKE_WORKSHOP"])
SIDE = os.environ.get("FAKE_TRANSPORT", "host")
SCRIPT: dict[str, list[str]] = json.loads((WORKSHOP / "script.json").read_text())


def begin(case: str) -> str:
    """Notes the attempt in the journal, and returns the behaviour for it."""
    journal = WORKSHOP / f"journal-{SIDE}"
    with journal.open("a") as file:
        print(case, file=file)
    attempt = journal.read_text().splitlines().count(case)
    return SCRIPT[case][SIDE != "host"].split(",")[:attempt][-1]


def misbehave(behaviour: str) -> None:
    if behaviour == "crash":
        os.kill(os.getpid(), signal.SIGKILL)
    elif behaviour == "hang":
        time.sleep(600)
    elif behaviour == "kill-renderer":
        print("goldpipe: the renderer was killed by signal 11")


def play_deqp(options: dict[str, str]) -> None:
    if "--deqp-runmode" in options:
        for case in [*SCRIPT, "dEQP-GLES2.performance.ignored"]:
            print(f"TEST: {case}")
        return
    Path(options["--deqp-log-filename"]).write_text("<Text>details</Text>\n")
    broken = False
    behaviour = ""
    for case in Path(options["--deqp-caselist-file"]).read_text().splitlines():
        print(f"\nTest case '{case}'..")
        behaviour = begin(case)
        misbehave(behaviour)
        broken |= behaviour in ("kill-renderer", "poison")
        if behaviour == "abort":
            print("  ResourceError (Out of memory)")
            break
        if broken or behaviour == "fail":
            print("  Fail (Image comparison failed)")
        else:
            print("  NotSupported (No extension)" if behaviour == "skip" else "  Pass (Pass)")
    print("\nTest run totals:")
    if behaviour == "crash-at-exit":
        misbehave("crash")


def play_piglit(case: str) -> None:
    behaviour = begin(case)
    misbehave(behaviour)
    print("Probe at (1,2)")
    print('PIGLIT: {"subtest": {"first": "pass"}}')
    if behaviour != "silent":
        print("PIGLIT:", json.dumps({"result": behaviour}))
    sys.exit(behaviour == "fail")


if __name__ == "__main__":
    if sys.argv[1].startswith("--deqp-"):
        play_deqp(dict(argument.split("=", 1) for argument in sys.argv[1:]))
    else:
        play_piglit(sys.argv[1])
