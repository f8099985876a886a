"""The facts in Khronos's gl.xml: each call's signature, and what provides it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

VENDOR_SUFFIX = re.compile(r"(OES|EXT|KHR|NV|ANGLE|APPLE|MESA|ARM|IMG|QCOM)$")


class DescriptionError(Exception):
    """The API's description is wrong or incomplete."""


@dataclass(frozen=True)
class Parameter:
    name: str
    type: str
    length: str | None
    object_class: str | None
    group: str  # Of the enums that it takes.

    @property
    def is_pointer(self) -> bool:
        return "*" in self.type

    @property
    def is_const(self) -> bool:
        return self.type.startswith("const")

    @property
    def element(self) -> str:
        """The type that is left without pointers and const."""
        return re.sub(r"const|[* ]", "", self.type)


@dataclass(frozen=True)
class Provider:
    """One name of a call, and the ES version (as 31 for 3.1) or the extension that defines it."""

    symbol: str
    version: int = 0
    extension: str = ""


@dataclass(frozen=True)
class Enum:
    value: int
    name: str
    groups: list[str]


@dataclass
class Signature:
    name: str
    result: str
    parameters: list[Parameter]
    providers: list[Provider] = field(default_factory=list)

    @property
    def symbols(self) -> list[str]:
        """The call's own symbol, then those of its aliases."""
        return list(dict.fromkeys(provider.symbol for provider in self.providers))


def _name_of(declaration: Element) -> str:
    return declaration.findtext("name", "")


def _type_of(declaration: Element) -> str:
    return "".join(declaration.itertext()).removesuffix(_name_of(declaration)).strip()


def _read_signature(command: Element) -> Signature:
    prototype = command[0]
    parameters = [
        Parameter(_name_of(each), _type_of(each), each.get("len"), each.get("class"),
                  each.get("group", ""))
        for each in command.findall("param")
    ]
    return Signature(_name_of(prototype).removeprefix("gl"), _type_of(prototype), parameters)


def _required(source: Element, tag: str) -> Iterator[str]:
    for block in source.findall("require"):
        if block.get("api", "gles").startswith("gles"):
            yield from (each.attrib["name"] for each in block.findall(tag))


class Registry:
    """gl.xml, narrowed to some versions and extensions."""

    def __init__(self, path: Path, versions: Sequence[str], extensions: Sequence[str]) -> None:
        root = ElementTree.parse(path).getroot()
        self._commands = {_name_of(each[0]): each for each in root.findall("commands/command")}
        self._enums = {each.get("name"): each for each in root.iter("enum")
                       if "value" in each.attrib}
        sources = {each.get("name"): each for each in root.findall("feature")}
        for version in versions:
            if version not in sources:
                raise DescriptionError(f"gl.xml has no version {version}")
        sources |= {each.get("name"): each for each in root.findall("extensions/extension")}
        # gl.xml leaves out a few extensions that add neither a call nor an enum.
        self._sources = [sources[name] for name in [*versions, *extensions] if name in sources]

    def signatures(self, not_aliases: Sequence[str]) -> list[Signature]:
        """One for each call. Names that differ only in a vendor's suffix are one call."""
        calls: dict[str, Signature] = {}
        for source in self._sources:
            for symbol in _required(source, "command"):
                signature = _read_signature(self._commands[symbol])
                name = signature.name
                key = name if name in not_aliases else VENDOR_SUFFIX.sub("", name)
                call = calls.setdefault(key, signature)
                if len(call.parameters) != len(signature.parameters):
                    raise DescriptionError(f"{name} is no alias of {call.name}: see not_aliases")
                if source.tag == "feature":
                    version = int(source.attrib["number"].replace(".", ""))
                    call.providers.append(Provider(symbol, version=version))
                else:
                    call.providers.append(Provider(symbol, extension=source.attrib["name"]))
        return sorted(calls.values(), key=lambda call: call.name)

    def limits(self) -> list[int]:
        """The enums that name an upper limit of the implementation."""
        settable = "GL_MAX_SHADER_COMPILER_THREADS_KHR"
        return sorted({each.value for each in self.enums()
                       if each.name.startswith("GL_MAX_") and each.name != settable})

    def enums(self) -> list[Enum]:
        """Those of 32 bits, by value. Of one value's names, the core's come first."""
        names = dict.fromkeys(name for each in self._sources for name in _required(each, "enum"))
        enums = [Enum(int(self._enums[name].attrib["value"], 0), name,
                      re.findall(r"\w+", self._enums[name].get("group", ""))) for name in names]
        return sorted((each for each in enums if 0 <= each.value < 1 << 32),
                      key=lambda each: each.value)
