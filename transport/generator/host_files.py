"""The host's decoders, their dispatch table, and the table of the driver's functions."""

from .description import Call, Description, Message
from .message_files import decoding, handler_head
from .registry import Provider
from .source_text import braced, declared, function, indented, invocation, namespace, source


def _decoder_head(name: str) -> str:
    return f"void {name}(Context& context, Call& call)"


def _decoder(call: Call) -> list[str]:
    code = call.code
    body = ["const auto created = call.read<GuestName>();"] if call.created_kind else []
    body += [f"auto {name} = call.read<{wire_type}>();" for name, wire_type in code.read_scalars]
    body += [*code.read_payloads, "call.finish();", *code.before_call]
    if call.created_kind:
        body.append("context.objects.require_room(1);")
    if call.storage:
        body.append(f"Allocation allocation(context, {call.storage});")
    if "draws" in call.traits:
        body.append("const SuspendedArrays suspended(context.arrays);")
    if call.has_reply:
        body.append("context.errors.latch();")

    if "wrapped" in call.traits:
        work = invocation(f"wrap::{call.name}", ["context", *code.arguments])
    else:
        work = invocation(f"context.gl.{call.name}", code.arguments)
    if call.created_kind:
        body.append(f"context.objects.add({call.created_kind}, created, {work});")
    else:
        body.append(f"const auto result = {work};" if call.returns else f"{work};")

    if call.storage:
        body.append("allocation.settle();")
    if "change_arrays" in call.traits:
        body.append("context.arrays.changed();")
    body += code.after_call
    if call.has_reply:
        results = ["context.outcome()", *(["result"] if call.returns else []), *code.results]
        body.append(f"{invocation('call.reply', results)};")
    return function(f"static {_decoder_head(call.name)}", body)


def _table_entry(message: Message) -> str:
    decoder = f"read::{message.name}" if message.needs_context else "nullptr"
    traits = (message.has_reply, message.is_aside, message.opens_feed)
    return f"{{{decoder}, {', '.join(str(each).lower() for each in traits)}}}"


def _decoders(api: Description, opcodes: list[str]) -> str:
    messages = {message.name: message for message in api.messages}
    decoders = [line for call in api.calls if call.is_regular for line in _decoder(call)]
    for each in api.typed.all:
        if each.scope == "context":
            decoders += function(f"static {_decoder_head(each.name)}",
                                 decoding(each, f"decode::{each.name}", ["context", "call"]))
    table = braced("const Decoder kDecoders[kOpcodeCount] = ",
                   (_table_entry(messages[name]) for name in opcodes))
    includes = [f"host_decoder/gl/{path}" for path in (
        "allocation.h", "call.h", "context.h", "decoders.h", "pixel_transfer.h", "query_sizes.h")]
    return source(includes, namespace("goldpipe::host", namespace("read", decoders) + table))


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
        "};",
        "extern const Decoder kDecoders[kOpcodeCount];",
        *namespace("decode", hand_written),
        *namespace("wrap", wrappers),
    ]
    includes = ["host_decoder/gl/answers.h", "host_decoder/gl/name_table.h",
                "transport/api/opcodes.h"]
    return source(includes, namespace("goldpipe::host", lines), is_header=True)


def _driver_header(api: Description) -> str:
    pointers = [
        invocation(f"{call.signature.result} (*{call.name})", declared(call.signature)) + ";"
        for call in api.calls
    ]
    lines = ["class Capabilities;", "struct Driver {",
             *indented(["explicit Driver(const Capabilities& capabilities);", *pointers]), "};"]
    return source(["transport/api/gl.h"], namespace("goldpipe::host", lines), is_header=True)


def _driver(api: Description) -> str:
    def provider(each: Provider) -> str:
        return f'{{"{each.symbol}", {each.version}, "{each.extension}"}}'

    body = []
    for call in api.calls:
        providers = ", ".join(provider(each) for each in call.signature.providers)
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
