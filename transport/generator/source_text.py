"""Small pieces of C++ syntax."""

from collections.abc import Iterable

from .registry import Signature


def indented(lines: Iterable[str]) -> list[str]:
    return [f"    {line}" for line in lines]


def function(head: str, body: Iterable[str]) -> list[str]:
    return [f"{head} {{", *indented(body), "}", ""]


def braced(head: str, items: Iterable[str]) -> list[str]:
    return [f"{head}{{", *indented(f"{item}," for item in items), "};", ""]


def namespace(name: str, lines: Iterable[str]) -> list[str]:
    return [f"namespace {name} {{", "", *lines, "}", ""]


def declared(signature: Signature) -> list[str]:
    return [f"{each.type} {each.name}" for each in signature.parameters]


def invocation(name: str, arguments: Iterable[str]) -> str:
    return f"{name}({', '.join(arguments)})"


def source(includes: Iterable[str], lines: Iterable[str], is_header: bool = False) -> str:
    opening = ["// Written by transport/generator. Do not edit."]
    opening += ["#pragma once"] if is_header else []
    paths = [path if path.startswith("<") else f'"{path}"' for path in includes]
    return "\n".join([*opening, "", *(f"#include {path}" for path in paths), "", *lines])
