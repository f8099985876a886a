"""The generated tables that both ends use."""

from .description import Description
from .registry import Enum
from .source_text import braced, namespace, source

# The enums above this are masks, which never name a parameter.
_LARGEST_NAME = 0x1ffff


def _extensions(api: Description, opcodes: list[str], name: str) -> list[str]:
    """Each with the number of opcodes that a host must know to have all of its calls."""
    numbers = {call: number + 1 for number, call in enumerate(opcodes)}
    needs = dict.fromkeys(api.extensions[name], 0)
    for call in api.calls:
        for each in call.signature.providers:
            if each.extension and ("es" in each.profiles) == (name == "es"):
                needs[each.extension] = max(needs[each.extension], numbers.get(call.name, 0))
    return [f'{{"{extension}", {count}}}' for extension, count in needs.items()]


def _bits(enums: list[Enum]) -> list[str]:
    """Words of 32 bits, with one for each value."""
    bits = sum({1 << each.value for each in enums if each.value <= _LARGEST_NAME})
    return [hex(bits >> first & 0xffffffff) for first in range(0, bits.bit_length(), 32)]


def _tables(api: Description, opcodes: list[str]) -> str:
    def table(element: str, name: str, items: list[str]) -> list[str]:
        return [*braced(f"static constexpr {element} {name}Array[]", items),
                f"constinit const std::span<const {element}> {name} = {name}Array;"]

    lines = [
        *table("std::string_view", "kOpcodeNames", [f'"{name}"' for name in opcodes]),
        *table("KnownExtension", "kEsExtensions", _extensions(api, opcodes, "es")),
        *table("KnownExtension", "kDesktopExtensions", _extensions(api, opcodes, "desktop")),
        *table("std::uint32_t", "kLimitNames", [hex(limit) for limit in api.limits]),
        *table("std::uint32_t", "kKnownEnumBits", _bits(api.enums)),
        *table("std::uint32_t", "kEs1EnumBits", _bits(api.es1_enums)),
    ]
    return source(["transport/api/tables.h"], namespace("goldpipe", lines))


def files(api: Description, opcodes: list[str]) -> dict[str, str]:
    lines = [
        *braced("enum class Op : std::uint32_t ", (f"k{name}" for name in opcodes)),
        f"inline constexpr std::uint32_t kOpcodeCount = {len(opcodes)};",
    ]
    includes = ["<cstdint>", "transport/api/tables.h"]
    return {"transport/api/opcodes.h": source(includes, namespace("goldpipe", lines), True),
            "transport/api/tables.cpp": _tables(api, opcodes)}
