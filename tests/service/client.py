"""client.py PROTO HOST:PORT: uses a host with nothing of goldpipe's but control.proto.

It presses G in guest 1, and saves the picture of guest 2, which must be drawing all the while.
"""

import importlib
import os
import subprocess
import sys
import time
from pathlib import Path

import grpc

KEY_G = 34
SERVING = b"\x08\x01"
LIST_SERVICES = b"\x3a\x00"


def check_standard_services(channel, token):
    health = channel.unary_unary("/grpc.health.v1.Health/Check")
    assert health(b"", metadata=token) == SERVING
    reflection = channel.stream_stream(
        "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo")
    assert b"goldpipe.v1.Control" in next(reflection(iter([LIST_SERVICES]), metadata=token))
    try:
        health(b"")
        raise AssertionError("a call with no token was answered")
    except grpc.RpcError as error:
        assert error.code() == grpc.StatusCode.UNAUTHENTICATED


def check_slow_reader(api, stub, token):
    """The guest draws on while its frames are left unread, and the reader then finds a gap."""
    def frames_drawn():
        guests = stub.ListGuests(api.ListGuestsRequest(), metadata=token).guests
        return guests[1].counters["frames"]

    stub.SetDisplay(api.SetDisplayRequest(guest=2, width=900, height=900), metadata=token)
    stream = stub.StreamFrames(
        api.StreamFramesRequest(guest=2, encoding=api.Frame.RGBA, frames_per_second=240),
        metadata=token)
    first = next(stream).number
    goal = frames_drawn() + 100
    while frames_drawn() < goal:
        time.sleep(0.05)
    assert [next(stream) for _ in range(50)][-1].number > first + 50
    stream.cancel()


def main(proto, target):
    subprocess.run(["protoc", f"-I{proto.parent}", "--python_out=.", "--grpc_out=.",
                    "--plugin=protoc-gen-grpc=/usr/bin/grpc_python_plugin", proto], check=True)
    sys.path.append(".")
    api = importlib.import_module("control_pb2")
    channel = grpc.insecure_channel(target, [("grpc.enable_http_proxy", 0)])
    stub = importlib.import_module("control_pb2_grpc").ControlStub(channel)
    token = [("authorization", "Bearer " + os.environ["GOLDPIPE_TOKEN"])]

    check_standard_services(channel, token)
    check_slow_reader(api, stub, token)
    shot = stub.Screenshot(api.ScreenshotRequest(guest=2), metadata=token)
    Path("python.png").write_bytes(shot.data)
    presses = [api.InputEvent(key={"code": KEY_G, "is_pressed": down}) for down in (True, False)]
    stub.SendInput(api.SendInputRequest(guest=1, events=presses), metadata=token)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
