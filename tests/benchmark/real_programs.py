"""Runs a game, a video player, two browsers and a toolkit's demo as fast as they will go."""

import contextlib
import http.server
import queue
import re
import subprocess
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ..conformance.errors import RunError
from ..conformance.sides import Side
from .bench import output_of

# It draws for about that many seconds, keeps its files in the folder, and gives a frame's time in
# milliseconds.
Program = Callable[[Side, float, Path], float]

# In the environment of a side: the library that is built from tests/workloads/frame_clock.cpp.
FRAME_CLOCK = "FRAME_CLOCK_LIBRARY"

_START_SECONDS = 120
_PAGE = Path(__file__).with_name("webgl.html")
_VIDEO_TIMER = """
local start
mp.register_event("playback-restart", function() start = start or mp.get_time() end)
mp.register_event("end-file", function() print("seconds", mp.get_time() - start) end)"""
_FIREFOX_SETTINGS = """
user_pref("gfx.webrender.all", true);
user_pref("webgl.force-enabled", true);
user_pref("gfx.x11-egl.force-enabled", true);
user_pref("browser.aboutwelcome.enabled", false);
user_pref("browser.preonboarding.enabled", false);
user_pref("datareporting.policy.dataSubmissionEnabled", false);
user_pref("network.dns.disabled", true);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);"""


def _figure(pattern: str, text: str) -> float:
    if match := re.search(pattern, text):
        return float(match[1])
    raise RunError(f"there is no frame time in: {text[-500:]}")


def _at_home(side: Side, folder: Path) -> Side:
    return replace(side, environment={
        **side.environment, "HOME": str(folder), "XDG_CONFIG_HOME": str(folder),
        "XDG_DATA_HOME": str(folder), "vblank_mode": "0"})


def supertuxkart(side: Side, seconds: float, folder: Path) -> float:
    """Its own count is of steps of the physics. The race is the end of the run."""
    log = folder / "frames"
    # On Wayland it makes GL calls after SDL has unloaded libGL, and crashes on any driver.
    preloads = f"{side.environment[FRAME_CLOCK]}:libGL.so.1"
    output_of(_at_home(side, folder), "env", f"LD_PRELOAD={preloads}",
              f"FRAME_CLOCK_FILE={log}", "/usr/games/supertuxkart", "--no-sound", "--seed=1",
              "--screensize=640x480", "--disable-dynamic-lights", "--disable-ibl",
              "--disable-texture-compression", "--disable-hd-textures", "--anisotropic=0",
              "--track=lighthouse", "--numkarts=4", f"--profile-time={round(seconds)}")
    times = [float(word) for word in log.read_text().split()]
    race = [each for each in times if 0.5 < times[-1] - each < seconds + 0.5]
    return 1000 * (race[-1] - race[0]) / (len(race) - 1)


def mpv(side: Side, seconds: float, folder: Path) -> float:
    frames = round(50 * seconds)
    (folder / "timer.lua").write_text(_VIDEO_TIMER)
    text = output_of(_at_home(side, folder), "mpv", "--no-config", "--untimed", "--vo=gpu",
                     "--gpu-sw", "--opengl-swapinterval=0", "--quiet", f"--frames={frames}",
                     f"--script={folder}/timer.lua", "av://lavfi:testsrc2=size=960x540")
    return 1000 * _figure(r"seconds\s+([\d.]+)", text) / frames


@contextlib.contextmanager
def _running(side: Side, command: Sequence[str]) -> Iterator[None]:
    with subprocess.Popen([*side.prefix, *command], env=side.environment, stdin=subprocess.DEVNULL,
                          stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.terminate()


def _browse(side: Side, seconds: float, command: Sequence[str]) -> float:
    results: queue.Queue[str] = queue.Queue()

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            if self.path.startswith("/result?"):
                results.put(self.path)
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write(_PAGE.read_bytes())

        def log_message(self, format: str, *arguments: object) -> None:
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        serving = threading.Thread(target=server.serve_forever)
        serving.start()
        try:
            address = f"http://127.0.0.1:{server.server_port}/?seconds={seconds}"
            with _running(side, [*command, address]):
                return _figure(r"\?([\d.]+)", results.get(timeout=seconds + _START_SECONDS))
        except queue.Empty:
            raise RunError(f"{command[0]} did not draw the page on {side.name}") from None
        finally:
            server.shutdown()
            serving.join()


def chromium(side: Side, seconds: float, folder: Path) -> float:
    platform = "wayland" if side.environment.get("XDG_SESSION_TYPE") == "wayland" else "x11"
    return _browse(_at_home(side, folder), seconds, [
        "chromium", "--no-sandbox", "--no-first-run", "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--ignore-gpu-blocklist",
        "--use-angle=gl" if platform == "x11" else "--use-angle=gles", "--disable-gpu-vsync",
        f"--ozone-platform={platform}", "--window-size=800,600",
        f"--user-data-dir={folder}/chromium"])


def firefox(side: Side, seconds: float, folder: Path) -> float:
    (folder / "user.js").write_text(_FIREFOX_SETTINGS)
    return _browse(_at_home(side, folder), seconds, [
        "firefox-esr", "--no-remote", "--width=800", "--height=600", "--profile", str(folder)])


def gtk(side: Side, seconds: float, folder: Path) -> float:
    """It tells no time, and serves only for its round trips."""
    environment = {**_at_home(side, folder).environment, "GSK_RENDERER": "gl"}
    with _running(replace(side, environment=environment), ["gtk4-demo", "--run=gears"]):
        threading.Event().wait(seconds + 2)
    return 0


TIMED: dict[str, Program] = {"supertuxkart": supertuxkart, "mpv": mpv, "chromium": chromium,
                             "firefox": firefox}
ALL: dict[str, Program] = {**TIMED, "gtk4": gtk}
