#include "launcher/capture/call_text.h"

#include <bit>
#include <cstring>
#include <map>
#include <optional>
#include <vector>

#include "launcher/capture/call_tables.h"
#include "launcher/capture/dump_fields.h"
#include "launcher/capture/egl_text.h"
#include "transport/api/gl.h"
#include "transport/api/word_list.h"

namespace goldpipe::launcher {
namespace {

constexpr std::size_t kMostElements = 16;
/// Below this, a value that no group claims is more likely a number.
constexpr std::uint32_t kLeastUsualEnum = 0x200;

template <typename... Values>
std::string printed(const char* format, Values... values) {
    std::array<char, 32> text{};
    std::snprintf(text.data(), text.size(), format, values...);
    return text.data();
}

using FieldTable = std::vector<std::vector<Field>>;

FieldTable by_opcode(std::span<const Field> fields) {
    FieldTable table(kOpcodeCount);
    for (const Field& field : fields) table[static_cast<std::size_t>(field.op)].push_back(field);
    return table;
}

/// One value may have many names. The best is of the `group`, and then the shortest.
std::optional<std::string> enum_name(std::uint32_t value, const char* group) {
    static const auto* const by_value = [] {
        auto* const table = new std::multimap<std::uint64_t, const EnumName*>;
        for (const EnumName& each : all_enums) table->emplace(each.value, &each);
        return table;
    }();
    const std::string word = std::string(" ") + group + ' ';
    std::optional<std::pair<bool, std::string_view>> best;
    for (auto [next, end] = by_value->equal_range(value); next != end; ++next) {
        const bool is_stranger =
            *group == '\0' || std::strstr(next->second->groups, word.c_str()) == nullptr;
        const std::string_view name = next->second->name;
        if (is_stranger && value < kLeastUsualEnum) continue;
        if (!best ||
            std::pair(is_stranger, name.size()) < std::pair(best->first, best->second.size()))
            best = {is_stranger, name};
    }
    return best ? std::optional(std::string(best->second)) : std::nullopt;
}

std::string bit_names(std::uint32_t mask, const char* group) {
    if (mask == 0 || mask == ~0U) return printed("%#x", mask);
    std::string text;
    for (; mask != 0; mask &= mask - 1) {
        const std::uint32_t bit = mask & -mask;
        text += (text.empty() ? "" : " | ") + enum_name(bit, group).value_or(printed("%#x", bit));
    }
    return text;
}

std::string describe_word(std::uint32_t word, Field::Kind kind, const char* group) {
    std::string number = std::to_string(static_cast<std::int32_t>(word));
    switch (kind) {
    case Field::kUnsigned: return std::to_string(word);
    case Field::kEnum:
    case Field::kEnums: return enum_name(word, group).value_or(printed("%#x", word));
    case Field::kSignedOrEnum: return word < 0x1000 ? number : enum_name(word, "").value_or(number);
    case Field::kEglEnum:
    case Field::kEglError: return egl_name(word);
    case Field::kBits: return bit_names(word, group);
    case Field::kByte: return std::to_string(word & 0xff);
    case Field::kSignedByte: return std::to_string(static_cast<std::int8_t>(word));
    case Field::kUnsignedShort: return std::to_string(word & 0xffff);
    case Field::kShort: return std::to_string(static_cast<std::int16_t>(word));
    case Field::kFloat:
    case Field::kFloats: return printed("%.7g", std::bit_cast<float>(word));
    default: return number;
    }
}

std::string describe_number(std::string_view& bytes, const Field& field) {
    if (field.kind == Field::kKey) {
        // It is random, so its start tells it from the others.
        return printed("%08x", take<std::array<std::uint32_t, 4>>(bytes).front());
    }
    if (field.kind == Field::kWide) return std::to_string(take<std::int64_t>(bytes));
    if (field.kind == Field::kDouble || field.kind == Field::kDoubles)
        return printed("%.15g", take<double>(bytes));
    return describe_word(take<std::uint32_t>(bytes), field.kind, field.group);
}

std::string describe_attributes(std::string_view bytes, Field::Kind kind) {
    std::vector<std::int64_t> list;
    while (!bytes.empty()) list.push_back(take<std::int32_t>(bytes));
    if (kind == Field::kEglAttributes) return describe_egl_attributes(list);
    std::string text;
    for (std::size_t i = 0; i + 1 < list.size(); i += 2) {
        text += (i == 0 ? "" : ", ") + describe_word(list[i], Field::kEnum, "") + '=' +
                std::to_string(list[i + 1]);
    }
    return '{' + text + '}';
}

std::string describe_payload(std::string_view& rest, const Field& field) {
    std::string_view header = rest;
    const auto length = take<std::uint32_t>(header);
    std::string_view bytes = take_payload(rest);
    if (length == wire::kNullLength) return "NULL";

    if (field.kind == Field::kEglAttributes || field.kind == Field::kGlAttributes)
        return describe_attributes(bytes, field.kind);
    if (field.kind == Field::kBytes) return '<' + std::to_string(length) + " bytes>";
    if (field.kind == Field::kText) {
        const char* const ending = bytes.size() < length ? "..." : "";
        return quoted_text(bytes.substr(0, bytes.size() - bytes.ends_with('\0'))) + ending;
    }
    std::string text;
    for (std::size_t count = 0; bytes.size() >= 4 && count < kMostElements; ++count)
        text += (count == 0 ? "" : ", ") + describe_number(bytes, field);
    return '{' + text + (bytes.empty() ? "}" : ", ...}");
}

std::string describe_fields(std::string_view& bytes, const std::vector<Field>& fields) {
    std::string text;
    for (const Field& field : fields) {
        if (bytes.empty()) break;
        text.append(text.empty() ? "" : ", ")
            .append(field.name)
            .append(*field.name != 0 ? "=" : "");
        text += field.kind > Field::kKey ? describe_payload(bytes, field)
                                         : describe_number(bytes, field);
    }
    return text;
}

}  // namespace

std::string gl_error_name(std::uint32_t error) {
    return describe_word(error, Field::kEnum, "ErrorCode");
}

void describe_reply(Op op, std::string_view reply, CallText& text) {
    static const FieldTable results = by_opcode(all_results);
    const auto opcode = static_cast<std::uint32_t>(op);
    if (opcode >= kOpcodeCount || results[opcode].empty()) return;
    take<wire::Header>(reply);
    std::string_view first = reply;
    text.has_failed =
        results[opcode].front().kind == Field::kEglError && take<EGLint>(first) != EGL_SUCCESS;
    text.outcome = describe_fields(reply, results[opcode]);
}

void describe_build(std::string_view reply, CallText& text) {
    take<wire::Header>(reply);
    std::string_view properties = take_payload(reply);
    if (properties.empty()) return;
    const bool is_shader = take<GLenum>(properties) == GL_COMPILE_STATUS;
    text.has_failed = take<GLint>(properties) == GL_FALSE;
    text.outcome = std::string(text.has_failed ? "not " : "") + (is_shader ? "compiled" : "linked");
    if (const std::string_view log = take_payload(reply); !log.empty())
        text.outcome += ", log=" + quoted_text(log);
}

std::string quoted_text(std::string_view text) {
    std::string result = "\"";
    for (const char each : text) {
        if (each == '\n') {
            result += "\\n";
        } else if (each == '"' || each == '\\') {
            result += {'\\', each};
        } else {
            const auto code = static_cast<unsigned char>(each);
            result += code >= ' ' && code < 0x7f ? std::string(1, each) : printed("\\x%02x", code);
        }
    }
    return result + '"';
}

std::string describe_call(const wire::Header& header, std::string_view start) {
    if (header.tag >= kOpcodeCount) return printed("unknown opcode %u", header.tag);

    static const FieldTable fields = by_opcode(all_fields);
    const std::size_t shown = start.size();
    std::string arguments = describe_fields(start, fields[header.tag]);
    if (!start.empty()) {
        arguments += (arguments.empty() ? "<" : ", <") +
                     std::to_string(header.size - (shown - start.size())) + " bytes>";
    }
    return (contains(gl_opcodes, Op{header.tag}) ? "gl" : "") +
           std::string(kOpcodeNames[header.tag]) + '(' + arguments + ')';
}

}  // namespace goldpipe::launcher
