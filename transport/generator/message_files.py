"""Both ends of the messages that are not GL calls."""

import re

from .messages import Field, Messages, Shape, TypedMessage
from .source_text import function, indented, invocation, namespace, source

_TYPES = ["transport/api/vertex_range.h", "transport/wire/messages.h",
          "transport/wire/screen_messages.h", "transport/wire/trace_event.h"]


def _kept(field: Field) -> str:
    """The type that holds a field which the guest has read."""
    if field.shape in (Shape.ARRAY, Shape.LIST):
        return f"std::vector<{field.element}>"
    return "client::Bulk" if field.shape is Shape.BULK else field.element


def _structure(name: str, fields: list[Field]) -> list[str]:
    return [f"struct {name} {{", *indented(f"{_kept(each)} {each.name};" for each in fields),
            "};", ""]


def _given(field: Field) -> str:
    """The parameter that takes a field to be written."""
    match field.shape:
        case Shape.SCALAR: return f"const {field.element}& {field.name}"
        case Shape.TEXT: return f"std::string_view {field.name}"
        case Shape.BULK: return f"const wire::Payload auto& {field.name}"
        case _: return f"std::span<const {field.element}> {field.name}"


def _written(field: Field, owner: str = "") -> str:
    value = owner + field.name
    match field.shape:
        case Shape.SCALAR: return f"std::uint32_t{{{value}}}" if field.type == "bool" else value
        case Shape.BULK: return value
        case Shape.LIST: return f"wire::list_of({value})"
        case _: return f"wire::Bytes(std::span({value}))"


def _read_by_guest(field: Field, records: dict[str, list[Field]]) -> str:
    match field.shape:
        case Shape.SCALAR: return f"in.read<{field.element}>()"
        case Shape.ARRAY: return f"in.array<{field.element}>()"
        case Shape.TEXT: return "in.text()"
        case Shape.BULK: return "client::Bulk(in)"
    item = "in.text()"
    if field.type in records:
        item = field.element + _initialiser(records[field.type], records)
    return f"in.list([&] {{ return {item}; }})"


def _initialiser(fields: list[Field], records: dict[str, list[Field]]) -> str:
    """Braces, unlike a call's arguments, are evaluated in order."""
    return "{" + ", ".join(_read_by_guest(each, records) for each in fields) + "}"


def _records(messages: Messages) -> str:
    lines = []
    for name, fields in messages.records.items():
        added = invocation("list.add", (_written(each, "item.") for each in fields))
        lines += _structure(name, fields)
        lines += function(f"inline void add_item(List& list, const {name}& item)", [f"{added};"])
    return source(["<string>", "<vector>", *_TYPES, "transport/wire/fields.h"],
                  namespace("goldpipe::wire", lines), is_header=True)


def _receiver(name: str, fields: list[Field], parameters: list[str], receive: str,
              messages: Messages) -> list[str]:
    """Returns the only field, a structure of all of them, or else the outcome."""
    lines = []
    if len(fields) > 1:
        lines, result = _structure(f"{name}Fields", fields), f"{name}Fields"
        value = _initialiser(fields, messages.records)
    elif fields:
        result, value = _kept(fields[0]), _read_by_guest(fields[0], messages.records)
    else:
        result, value = "wire::Outcome", "in.outcome()"
    return lines + function(invocation(f"{result} {name}", parameters),
                            [f"client::Reply in = {receive};", f"return {value};"])


def _sender(message: TypedMessage, messages: Messages) -> list[str]:
    parameters = ["auto& channel", *(_given(each) for each in message.fields)]
    fields = [f"Op::k{message.name}", *(_written(each) for each in message.fields)]
    if message.reply is None or message.is_unread:
        return function(invocation(f"void {message.name}", parameters),
                        [f"{invocation('channel.send', fields)};"])
    return _receiver(message.name, message.reply, parameters,
                     invocation("channel.request", fields), messages)


def _client(messages: Messages) -> str:
    senders = [line for each in messages.all for line in _sender(each, messages)]
    # A reply that is read later is taken as a feed's message is.
    later = {each.name: each.reply if each.is_unread else each.feed for each in messages.all}
    feeds = [line for name, fields in later.items() if fields for line in
             _receiver(name, fields, ["auto& channel"], "channel.receive()", messages)]
    lines = namespace("goldpipe::message", senders) + namespace("goldpipe::feed", feeds)
    return source(["transport/api/opcodes.h", "transport/client/reply.h",
                   "transport/wire/records.h"], lines, is_header=True)


def _taken(field: Field) -> str:
    """The parameter in which a field reaches its decoder."""
    match field.shape:
        case Shape.BULK: return f"GuestBytes {field.name}"
        case Shape.ARRAY: return f"std::span<const {field.element}> {field.name}"
        case _: return f"{'GuestName' if field.type == 'Name' else field.element} {field.name}"


def _read_by_host(field: Field) -> str:
    match field.shape, field.type:
        case Shape.BULK, _: return "call.payload()"
        case Shape.ARRAY, _: return f"call.list<{field.element}>()"
        case _, "bool": return "call.read<std::uint32_t>() != 0"
        case _, "Name": return "call.read<GuestName>()"
    return f"call.read<{field.element}>()"


def decoding(message: TypedMessage, handler: str, first: list[str]) -> list[str]:
    """Reads all of the message, and only then calls `handler(first..., fields...)`."""
    return [*(f"const auto {each.name} = {_read_by_host(each)};" for each in message.fields),
            "call.finish();",
            f"{invocation(handler, [*first, *(each.name for each in message.fields)])};"]


def handler_head(message: TypedMessage) -> str:
    """Of a message to the current context."""
    return invocation(f"void {message.name}",
                      ["Context& context", "Call& call", *map(_taken, message.fields)])


def _answers(messages: Messages) -> str:
    answers, feeds = [], []
    for each in messages.all:
        if each.reply is not None:
            outcome = ["wire::Outcome outcome"] if each.scope == "context" else []
            fields = ["outcome" if outcome else "{}", *map(_written, each.reply)]
            answers += function(
                invocation(f"inline void {each.name}",
                           ["Call& call", *outcome, *map(_given, each.reply)]),
                [f"{invocation('call.reply', fields)};"])
        if each.feed:
            feeds += function(
                invocation(f"void {each.name}", ["auto& link", *map(_given, each.feed)]),
                [f"{invocation('link.push', map(_written, each.feed))};"])
    lines = namespace("answer", answers) + namespace("push", feeds)
    return source(["host_decoder/gl/call.h", "transport/wire/records.h"],
                  namespace("goldpipe::host", lines), is_header=True)


def _dispatch(messages: Messages) -> str:
    cases = []
    for each in messages.all:
        if each.scope != "context":
            method = re.sub(r"(?<!^)(?=[A-Z])", "_", each.name).lower()
            body = decoding(each, f"return decoders.{each.scope}.{method}", [])
            cases += [f"case Op::k{each.name}: {{", *indented(body), "}"]
    lines = ["/// For a message that needs no context. `decoders` has a member for each scope.",
             *function("void dispatch(Op op, Call& call, auto& decoders)", [
                 "switch (op) {", *cases,
                 'default: throw ProtocolError("the host has no decoder for it");', "}"])]
    return source(["host_decoder/gl/call.h", "host_decoder/gl/name_table.h",
                   "transport/api/opcodes.h", *_TYPES],
                  namespace("goldpipe::host", lines), is_header=True)


def files(messages: Messages) -> dict[str, str]:
    return {
        "transport/wire/records.h": _records(messages),
        "transport/client/messages.h": _client(messages),
        "host_decoder/gl/answers.h": _answers(messages),
        "host_decoder/decoders/dispatch.h": _dispatch(messages),
    }
