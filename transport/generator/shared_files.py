"""The generated header that both ends include."""

from .description import Description
from .source_text import braced, namespace, source


def files(api: Description, opcodes: list[str]) -> dict[str, str]:
    def table(element: str, name: str, items: list[str]) -> list[str]:
        return braced(f"inline constexpr std::array<{element}, {len(items)}> {name}", items)

    def opcodes_for(extension: str) -> int:
        """How many a host must know to have all of the extension's calls."""
        return max((opcodes.index(call.name) + 1 for call in api.calls if call.name in opcodes
                    and any(each.extension == extension for each in call.signature.providers)),
                   default=0)

    lines = [
        *braced("enum class Op : std::uint32_t ", (f"k{name}" for name in opcodes)),
        f"inline constexpr std::uint32_t kOpcodeCount = {len(opcodes)};",
        *table("std::string_view", "kOpcodeNames", [f'"{name}"' for name in opcodes]),
        *table("std::string_view", "kKnownExtensions", [f'"{name}"' for name in api.extensions]),
        *table("std::uint32_t", "kOpcodesOfExtensions",
               [str(opcodes_for(name)) for name in api.extensions]),
        *table("std::uint32_t", "kLimitNames", [hex(limit) for limit in api.limits]),
    ]
    includes = ["<array>", "<cstdint>", "<string_view>"]
    return {"transport/api/opcodes.h": source(includes, namespace("goldpipe", lines), True)}
