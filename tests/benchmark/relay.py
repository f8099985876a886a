"""relay MILLISECONDS PROGRAM [ARG...]: runs a TCP guest behind a line with that delay each way."""

import asyncio
import contextlib
import os
import sys


async def forward(reader, writer, delay):
    loop = asyncio.get_running_loop()
    line = asyncio.Queue()

    async def deliver():
        with contextlib.closing(writer):
            while True:
                due, data = await line.get()
                await asyncio.sleep(due - loop.time())
                if not data:
                    return
                writer.write(data)

    delivery = asyncio.create_task(deliver())
    data = b"first"
    while data:
        data = b""
        with contextlib.suppress(ConnectionError):
            data = await reader.read(1 << 20)
        line.put_nowait((loop.time() + delay, data))
    await delivery


async def main(delay, command):
    _, host, port = os.environ["GOLDPIPE_ADDRESS"].split(":")

    async def serve(from_guest, to_guest):
        from_host, to_host = await asyncio.open_connection(host, port)
        with contextlib.suppress(asyncio.CancelledError):
            await asyncio.gather(forward(from_guest, to_host, delay),
                                 forward(from_host, to_guest, delay))

    async with await asyncio.start_server(serve, "127.0.0.1", 0, limit=1 << 20) as server:
        address = f"tcp:127.0.0.1:{server.sockets[0].getsockname()[1]}"
        guest = await asyncio.create_subprocess_exec(
            *command, env={**os.environ, "GOLDPIPE_ADDRESS": address})
        return await guest.wait()


if __name__ == "__main__":
    sys.exit(asyncio.run(main(int(sys.argv[1]) / 1000, sys.argv[2:])))
