"""The tables from which `goldpipe replay --dump` prints a call's arguments and results."""

import re

from .description import Call, Description
from .messages import Field, Messages, Shape, TypedMessage
from .source_text import braced, namespace, source

_KINDS = {
    "GLbitfield": "kBits", "GLboolean": "kByte", "GLubyte": "kByte", "GLshort": "kShort",
    "GLbyte": "kSignedByte", "GLushort": "kUnsignedShort", "GLhalfNV": "kUnsignedShort",
    "GLdouble": "kDouble", "GLfloat": "kFloat", "GLenum": "kEnum", "GLint": "kSigned",
    "GLsizei": "kSigned", "GLfixed": "kSigned", "GLint64": "kWide",
    "GLuint64": "kWide", "std::int64_t": "kWide", "std::uint64_t": "kWide",
}
_ELEMENTS = {"GLfloat": "kFloats", "GLdouble": "kDoubles", "GLint": "kIntegers",
             "GLuint": "kIntegers", "GLfixed": "kIntegers", "GLenum": "kEnums", "GLchar": "kText"}


def _fields(call: Call, groups: set[str]) -> list[str]:
    parameters = {each.name: each for each in call.signature.parameters}

    def field(name: str, kind: str) -> str:
        group = parameters[name].group if name in parameters else ""
        if kind == "kSigned" and group in groups:
            kind = "kEnum"
        elif kind == "kSigned" and name == "param":
            kind = "kSignedOrEnum"
        return f'{{Op::k{call.name}, "{name}", Field::{kind}, "{group}"}}'

    fields = [field("name", "kUnsigned")] if call.created_kind else []
    fields += [field(name, _KINDS.get(wire_type, "kUnsigned"))
               for name, wire_type in call.code.read_scalars]
    for name, is_image in call.code.payload_names:
        fields += [field("offset", "kWide")] if is_image else []
        fields.append(field(name, _ELEMENTS.get(parameters[name].element, "kBytes")))
    return fields


_RESULT_GROUPS = {"GetError": "ErrorCode", "GetGraphicsResetStatus": "GraphicsResetStatus"}


def _results(call: Call) -> list[str]:
    """The value that it returns, and what it stores. Pixels are left out."""
    shown = []
    if call.returns:
        shown.append(("", _KINDS.get(call.signature.result, "kUnsigned")))
    for result in call.code.results:
        stored = [each for each in call.signature.parameters
                  if re.match(rf"wire::Bytes\((filled_part\()?{each.name}\b", result)]
        if not stored:
            break
        shown.append((stored[0].name, _ELEMENTS.get(stored[0].element, "kBytes")))
    group = _RESULT_GROUPS.get(call.name, "")
    return [f'{{Op::k{call.name}, "{name}", Field::{kind}, "{group}"}}' for name, kind in shown]


_MESSAGE_KINDS = {"bool": "kUnsigned", "Name": "kUnsigned", "u32": "kUnsigned", "i32": "kSigned",
                  "i64": "kWide", "u64": "kWide", "GLenum": "kEnum", "Handle": "kUnsigned",
                  "BufferKey": "kKey", "BufferStatus": "kUnsigned", "RegionKey": "kWide",
                  "Revision": "kWide"}
# The structures that are nothing but plain numbers.
_MEMBERS = {"Extent": ("width", "height"), "Rect": ("left", "top", "right", "bottom"),
            "Binding": ("context", "draw", "read")}
# The fields of EGL's messages that hold its enums.
_EGL_KINDS = {"error": "kEglError", "status": "kEglEnum", "target": "kEglEnum",
              "format": "kEglEnum"}


def _message_kind(message: TypedMessage, field: Field) -> str | None:
    is_egl = message.scope == "egl"
    match field.shape:
        case Shape.SCALAR if is_egl and field.name in _EGL_KINDS: return _EGL_KINDS[field.name]
        case Shape.SCALAR: return _MESSAGE_KINDS.get(field.type)
        case Shape.TEXT: return "kText"
        case Shape.ARRAY if field.type == "Attribute":
            return "kEglAttributes" if is_egl else "kGlAttributes"
    return "kBytes"


def _message_fields(message: TypedMessage, fields: list[Field], messages: Messages) -> list[str]:
    """Up to the first structure that is not plain. The rest is shown as its size."""
    shown = []
    for each in fields:
        if kind := _message_kind(message, each):
            shown.append((each.name, kind, each.group))
        elif each.type in _MEMBERS:
            shown += [(name, "kSigned", "") for name in _MEMBERS[each.type]]
        else:
            shown += [(part.name, _MESSAGE_KINDS[part.type], part.group)
                      for part in messages.dump.get(each.type, [])]
            break
    return [f'{{Op::k{message.name}, "{name}", Field::{kind}, "{group}"}}'
            for name, kind, group in shown]


def files(api: Description) -> dict[str, str]:
    groups = {group for each in api.enums for group in each.groups}
    calls = [call for call in api.calls if call.is_regular]
    fields = [field for call in calls for field in _fields(call, groups)]
    results = [field for call in calls for field in _results(call)]
    for message in api.typed.all:
        fields += _message_fields(message, message.fields, api.typed)
        results += _message_fields(message, message.reply or [], api.typed)
    enums = [f'{{{each.value:#x}, "{each.name}", " {" ".join(each.groups)} "}}'
             for each in api.enums]
    lines = [*braced("static constexpr Field kFields[] = ", fields),
             *braced("static constexpr Field kResults[] = ", results),
             *braced("static constexpr EnumName kEnums[] = ", enums),
             *braced("static constexpr Op kGlOpcodes[] = ",
                     [f"Op::k{call.name}" for call in calls]),
             "const std::span<const Op> gl_opcodes = kGlOpcodes;",
             "const std::span<const Field> all_fields = kFields;",
             "const std::span<const Field> all_results = kResults;",
             "const std::span<const EnumName> all_enums = kEnums;"]
    return {"launcher/capture/call_tables.cpp": source(
        ["launcher/capture/call_tables.h"], namespace("goldpipe::launcher", lines))}
