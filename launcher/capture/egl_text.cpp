#include "launcher/capture/egl_text.h"

#include <algorithm>
#include <sstream>
#include <vector>

#include "launcher/capture/dump_fields.h"
#include "launcher/capture/egl_tables.h"
#include "transport/api/gl.h"

namespace goldpipe::launcher {
namespace {

std::string hexadecimal(std::int64_t value) {
    std::ostringstream text;
    text << "0x" << std::hex << value;
    return text.str();
}

const char* find_name(std::int64_t value) {
    const auto* const found = std::ranges::find(kEglNames, value, &EglName::value);
    return found != std::end(kEglNames) ? found->name : nullptr;
}

/// EGL's enums start where few sizes and counts reach.
std::string name_or_number(std::int64_t value) {
    const char* const name = find_name(value);
    return name != nullptr ? name : std::to_string(value);
}

std::vector<std::int64_t> take_numbers(std::string_view& rest) {
    std::vector<std::int64_t> numbers;
    for (std::string_view bytes = take_payload(rest); !bytes.empty();)
        numbers.push_back(take<std::int64_t>(bytes));
    return numbers;
}

std::string describe_value(std::string_view type, std::string_view name, std::int64_t value) {
    if (type == "EGLBoolean") return value != 0 ? "EGL_TRUE" : "EGL_FALSE";
    if (type == "EGLenum" || name == "attribute" || name == "name") return egl_name(value);
    if (type == "EGLint" || type == "EGLnsecsANDROID") return name_or_number(value);
    if (type.starts_with("EGLTime")) return value == -1 ? "EGL_FOREVER" : std::to_string(value);
    return value == 0 ? "NULL" : hexadecimal(value);
}

struct Parameter {
    std::string type;
    std::string name;
};

std::vector<Parameter> parameters_of(const EglPrototype& prototype) {
    std::vector<Parameter> all;
    std::istringstream list(prototype.parameters);
    for (std::string each; std::getline(list >> std::ws, each, ',') && each != "void";) {
        const std::size_t end = each.find_last_of(" *");
        all.push_back({each.substr(0, each[end] == '*' ? end + 1 : end), each.substr(end + 1)});
    }
    return all;
}

}  // namespace

std::string egl_name(std::int64_t value) {
    const char* const name = find_name(value);
    return name != nullptr ? name : hexadecimal(value);
}

std::string describe_egl_attributes(std::span<const std::int64_t> list) {
    std::string text;
    for (; list.size() >= 2; list = list.subspan(2))
        text += (text.empty() ? "" : ", ") + egl_name(list[0]) + '=' + name_or_number(list[1]);
    return '{' + text + '}';
}

CallText describe_egl_call(std::string_view body) {
    const auto error = take<std::int32_t>(body);
    const auto result = take<std::int64_t>(body);
    const std::string_view name = take_payload(body);
    const std::vector<std::int64_t> arguments = take_numbers(body);
    const std::vector<std::int64_t> attributes = take_numbers(body);
    const std::vector<std::int64_t> outputs = take_numbers(body);

    const auto* const prototype = std::ranges::find(kEglPrototypes, name, &EglPrototype::name);
    if (prototype == std::end(kEglPrototypes)) return {"unknown EGL call " + quoted_text(name)};
    CallText text{.has_failed = error != 0 && error != EGL_SUCCESS};
    if (error != 0) text.outcome = describe_value(prototype->result, "", result);
    auto argument = arguments.begin();
    auto output = outputs.begin();
    for (const auto& [type, parameter] : parameters_of(*prototype)) {
        if (argument == arguments.end()) break;
        const std::int64_t value = *argument++;
        text.call +=
            (text.call.empty() ? "" : ", ") + parameter + '=' +
            (parameter == "attrib_list" && value != 0 ? describe_egl_attributes(attributes)
                                                      : describe_value(type, parameter, value));
        if ((type == "EGLint *" || type == "EGLAttrib *") && value != 0 && output != outputs.end())
            text.outcome += ", " + parameter + '=' + name_or_number(*output++);
    }
    text.call = std::string(name) + '(' + text.call + ')';
    if (text.has_failed) text.outcome += ", " + egl_name(error);
    return text;
}

}  // namespace goldpipe::launcher
