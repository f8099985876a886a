"""The host's decoders, their dispatch table, and the table of the driver's functions."""

import re

from .description import Call, Description, Message
from .message_files import decoding, handler_head
from .registry import Provider
from .source_text import braced, declared, function, indented, invocation, namespace, source


def _decoder_head(name: str) -> str:
    return f"void {name}(Context& context, Call& call)"


def _arguments(call: Call) -> dict[str, str]:
    return dict(zip((each.name for each in call.signature.parameters), call.code.arguments))


def _terms(call: Call) -> list[str]:
    """Defines the `subject` and the `volume`, if the side table speaks of them."""
    has = call.signature.has
    uses = " ".join([call.storage or "", call.holding or "", *call.code.before_call])
    lines = []
    if "subject" in uses or "probed" in call.traits:
        arguments = _arguments(call)
        name = arguments.get("texture") or arguments.get("renderbuffer")
        target = "target" if has("target") else "GL_NONE" if has("texture") else "GL_RENDERBUFFER"
        lines.append(f"const Subject subject{{{target}, {name or 'std::nullopt'}, "
                     f"{'texunit' if has('texunit') else 'std::nullopt'}}};")
    if call.storage:
        lines += [f"{side} = std::min({side}, kPastAnySide);"
                  for side in ("width", "height", "depth") if has(side)]
    if "volume" in uses:
        sides = (side if has(side) else "1" for side in ("width", "height", "depth", "samples"))
        lines.append(f"const Volume volume{{{', '.join(sides)}}};")
    return lines


def _work(call: Call) -> tuple[list[str], str]:
    """The lines that prepare for the call to the driver, and the expression that makes it."""
    arguments = _arguments(call)
    looked_up = {name: value for name, value in arguments.items()
                 if call.holding and "context.objects" in value}
    arguments |= {name: f"host_{name}" for name in looked_up}
    if "wrapped" in call.traits:
        work = invocation(f"wrap::{call.name}", ["context", *arguments.values()])
    else:
        work = invocation(f"context.gl.{call.name}", arguments.values())
    if call.holding:
        keeper, terms = call.holding.removesuffix(")").split("(", 1)
        terms = re.sub(r"\b(?<![.:])\w+\b", lambda word: arguments.get(word[0], word[0]), terms)
        work = invocation(f"hold::{keeper}",
                          ["context", f"[&] {{ return {work}; }}", *filter(None, [terms])])
    return [f"const auto host_{name} = {value};" for name, value in looked_up.items()], work


def _decoder(call: Call) -> list[str]:
    code = call.code
    body = ["const auto created = call.read<GuestName>();"] if call.created_kind else []
    body += [f"auto {name} = call.read<{wire_type}>();" for name, wire_type in code.read_scalars]
    body += [*dict.fromkeys(code.guards), *code.read_payloads, "call.finish();"]
    body += _terms(call)
    if "probed" in call.traits:
        body.append("require_texture(context, subject);")
    body += code.before_call
    if call.created_kind:
        body.append("context.objects.require_room(1);")
    if call.storage:
        body.append(f"Allocation allocation(context, {call.storage.replace('(', '(context, ')});")
    if "draws" in call.traits:
        body.append("keep_out_of_lists(context);")
        body.append("const SuspendedArrays suspended(context.arrays);")
    if "read_arrays" in call.traits:
        body.append("const SuspendedArrays suspended = suspend_for_any_vertex(context);")
    if call.has_reply:
        body.append("context.errors.latch();")

    lookups, work = _work(call)
    body += lookups
    if call.created_kind:
        body.append(f"context.objects.add({call.created_kind}, created, {work});")
    else:
        body.append(f"const auto result = {work};" if call.returns else f"{work};")

    if call.storage:
        body.append("allocation.settle();")
    if "reshape_arrays" in call.traits and not (
            "wrapped" in call.traits or call.signature.has("relativeoffset")):
        body.append(f"context.arrays.reshaped({_arguments(call).get('vaobj', '')});")
    body += code.after_call
    if call.has_reply:
        results = ["context.outcome()", *(["result"] if call.returns else []), *code.results]
        body.append(f"{invocation('call.reply', results)};")
    return function(f"static {_decoder_head(call.name)}", body)


def _is_plain_vertex(call: Call) -> bool:
    """Whether its arguments go to the driver just as they come."""
    code = call.code
    needs_more = code.guards or code.read_payloads or code.before_call or "wrapped" in call.traits
    return "vertices" in call.traits and bool(code.read_scalars) and not needs_more


def _table_entry(message: Message, is_plain_vertex: bool) -> str:
    decoder = f"read::{message.name}" if message.needs_context else "nullptr"
    traits = (message.has_reply, message.is_aside, message.opens_feed,
              message.is_legal_in_primitive, message.is_compiled,
              message.needs_context and not message.has_reply and message.name != "Flush")
    vertex = f"VertexCall<&Driver::{message.name}>::kDecoder" if is_plain_vertex else "{}"
    return f"{{{decoder}, {', '.join(str(each).lower() for each in traits)}, {vertex}}}"


def _decoders(api: Description, opcodes: list[str]) -> str:
    messages = {message.name: message for message in api.messages}
    decoders = [line for call in api.calls if call.is_regular for line in _decoder(call)]
    for each in api.typed.all:
        if each.scope == "context":
            decoders += function(f"static {_decoder_head(each.name)}",
                                 decoding(each, f"decode::{each.name}", ["context", "call"]))
    vertices = {call.name for call in api.calls if _is_plain_vertex(call)}
    table = braced("const Decoder kDecoders[kOpcodeCount] = ",
                   (_table_entry(messages[name], name in vertices) for name in opcodes))
    includes = [f"host_decoder/gl/{path}" for path in (
        "allocation.h", "call.h", "context.h", "decoders.h", "guards.h", "holds.h",
        "image_shapes.h", "pixel_transfer.h", "query_sizes.h")]
    readers = namespace("read", ["using hold::Family;", *decoders])
    return source(includes, namespace("goldpipe::host", readers + table))


def _decoders_header(api: Description) -> str:
    hand_written = [f"{handler_head(each)};" for each in api.typed.all if each.scope == "context"]
    wrappers = [
        invocation(f"{call.signature.result} {call.name}",
                   ["Context& context", *(each.type for each in call.signature.parameters)]) + ";"
        for call in api.calls if "wrapped" in call.traits
    ]
    lines = [
        "class Context;",
        "struct Decoder {",
        "    void (*decode)(Context&, Call&);  // Null for a message to the stream itself.",
        "    bool has_reply;",
        "    bool is_aside;  // Neither counted nor captured.",
        "    bool opens_feed;",
        "    bool is_legal_in_primitive;  // Between glBegin and glEnd.",
        "    bool is_compiled;  // An open display list may take it.",
        "    bool is_plain;  // It concerns nothing but the current context.",
        "    VertexDecoder vertex;",
        "};",
        "extern const Decoder kDecoders[kOpcodeCount];",
        *namespace("decode", hand_written),
        *namespace("wrap", wrappers),
    ]
    includes = ["host_decoder/gl/answers.h", "host_decoder/gl/name_table.h",
                "host_decoder/gl/vertex_call.h", "transport/api/opcodes.h"]
    return source(includes, namespace("goldpipe::host", lines), is_header=True)


def _drivers_calls(api: Description) -> list[Call]:
    return [call for call in api.calls
            if not (call.bound_form or call.scalar_form or "refused" in call.traits)]


def _driver_header(api: Description) -> str:
    pointers = [
        invocation(f"{call.signature.result} (*{call.name})", declared(call.signature)) + ";"
        for call in _drivers_calls(api)
    ]
    lines = ["class Capabilities;", "struct Driver {",
             *indented(["explicit Driver(const Capabilities& capabilities);", *pointers]), "};"]
    return source(["transport/api/gl.h"], namespace("goldpipe::host", lines), is_header=True)


def _driver(api: Description) -> str:
    def provider(each: Provider) -> str:
        profiles = " | ".join(f"bit_of(Profile::k{name.title()})" for name in sorted(each.profiles))
        return f'{{"{each.symbol}", {profiles}, {each.version}, "{each.extension}"}}'

    body = []
    for call in _drivers_calls(api):
        order = call.signature.providers
        if "prefer_extension" in call.traits:
            order = sorted(order, key=lambda each: each.version)
        providers = ", ".join(map(provider, order))
        body += [f"static constexpr Provider k{call.name}[] = {{{providers}}};",
                 f"capabilities.load({call.name}, k{call.name});"]
    lines = function("Driver::Driver(const Capabilities& capabilities)", body)
    includes = ["host_decoder/gl/capabilities.h", "host_decoder/gl/driver.h"]
    return source(includes, namespace("goldpipe::host", lines))


def files(api: Description, opcodes: list[str]) -> dict[str, str]:
    return {
        "host_decoder/gl/decoders.h": _decoders_header(api),
        "host_decoder/gl/decoders.cpp": _decoders(api, opcodes),
        "host_decoder/gl/driver.h": _driver_header(api),
        "host_decoder/gl/driver.cpp": _driver(api),
    }
