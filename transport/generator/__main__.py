"""The generator's command line."""

import argparse
import sys
from pathlib import Path

from . import dump_files, guest_files, host_files, message_files, opcodes, shared_files
from .description import Description, Sources
from .registry import DescriptionError

API_FOLDER = Path(__file__).parent.parent / "api"


def write_if_changed(path: Path, text: str) -> None:
    """An untouched file costs no rebuild."""
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m transport.generator")
    parser.add_argument("--registry", type=Path, default=Path("/usr/share/khronos-api/gl.xml"))
    parser.add_argument("--features", type=Path, default=API_FOLDER / "features.toml")
    parser.add_argument("--table", type=Path, default=API_FOLDER / "calls.toml")
    parser.add_argument("--messages", type=Path, default=API_FOLDER / "messages.toml")
    parser.add_argument("--opcodes", type=Path, default=API_FOLDER / "opcodes.txt")
    parser.add_argument("--pin", action="store_true", help="give opcodes to new calls")
    parser.add_argument("--output", type=Path, help="the folder to write the sources into")
    options = parser.parse_args()

    sources = Sources(options.registry, options.features, options.table, options.messages)
    api = Description(sources, set(opcodes.read(options.opcodes)))
    names = [message.name for message in api.messages]
    if options.pin:
        opcodes.pin(options.opcodes, names)
    pinned = opcodes.read(options.opcodes)
    opcodes.check(pinned, names)

    if options.output:
        files = (shared_files.files(api, pinned) | guest_files.files(api, pinned)
                 | host_files.files(api, pinned) | dump_files.files(api)
                 | message_files.files(api.typed))
        for path, text in files.items():
            write_if_changed(options.output / path, text)


if __name__ == "__main__":
    try:
        main()
    except (DescriptionError, OSError) as error:
        sys.exit(f"generator: {error}")
