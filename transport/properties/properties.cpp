#include "transport/properties/properties.h"

#include <unistd.h>

#include <array>
#include <cstdlib>

#include "transport/api/word_list.h"

namespace goldpipe {
namespace {

constexpr std::array kYes{"1", "y", "yes", "on", "true"};
constexpr std::array kNo{"0", "n", "no", "off", "false"};
constexpr std::array kSwitches{
    "debug.egl.finish",  "debug.egl.force_msaa", "debug.egl.hw",  "debug.egl.traceGpuCompletion",
    "debug.egl.verbose", "goldpipe.fallback",    "goldpipe.highp"};

constexpr std::string_view kBootPrefix = "androidboot.";
/// What an emulator's init makes of these properties.
constexpr std::array<std::pair<std::string_view, const char*>, 3> kBootAliases{{
    {"ro.boot.qemu", "ro.kernel.qemu"},
    {"ro.boot.qemu.gles", "ro.kernel.qemu.gles"},
    {"ro.boot.hardwareegl", "ro.hardware.egl"},
}};

std::string lowered(std::string text) {
    for (char& letter : text) letter += letter >= 'A' && letter <= 'Z' ? 'a' - 'A' : 0;
    return text;
}

bool is_made_of(std::string_view text, std::string_view others) {
    return std::ranges::all_of(text, [&](char each) {
        return (each >= 'a' && each <= 'z') || (each >= 'A' && each <= 'Z') ||
               (each >= '0' && each <= '9') || contains(others, each);
    });
}

/// What the value should have been. Null if it will do.
const char* objection_to(const std::string& key, const std::string& value) {
    if (value.find_first_of("\r\n") != std::string::npos) return "a value is one line";
    if (value.empty()) return nullptr;
    if ((key == "qemu.gles" || key == "ro.kernel.qemu.gles") &&
        !contains(std::array{"0", "1", "2"}, value)) {
        return "the choices are 0 (software), 1 (the host's GPU) and 2 (the guest's own driver)";
    }
    if (contains(kSwitches, key) && !contains(kYes, lowered(value)) &&
        !contains(kNo, lowered(value))) {
        return "the choices are 1 (or true) and 0 (or false)";
    }
    if (key == "ro.hardware.egl" && !is_made_of(value, "_-.+")) {
        return "it is the last part of a library's name, such as mesa for libGLES_mesa.so";
    }
    if (key == "goldpipe.shader_cache.kib" &&
        (value.size() > 9 || value.find_first_not_of("0123456789") != std::string::npos)) {
        return "it is a whole number of at most 9 digits";
    }
    return nullptr;
}

std::string unquoted(std::string_view value) {
    value = trimmed(value);
    const bool is_quoted =
        value.size() >= 2 && value.front() == value.back() && contains("\"'", value.front());
    return std::string(is_quoted ? value.substr(1, value.size() - 2) : value);
}

bool is_key(std::string_view text) {
    return !text.empty() && is_made_of(text, "._-@:");
}

/// A value may hold a '#'. So that starts a comment only in a line that would be refused with it.
std::string_view without_comment(std::string_view line) {
    const std::size_t sign = line.find('=');
    if (sign == std::string_view::npos) return line;
    const std::string key(trimmed(line.substr(0, sign)));
    const bool is_refused = objection_to(key, unquoted(line.substr(sign + 1))) != nullptr;
    return is_refused ? line.substr(0, line.find('#', sign)) : line;
}

/// The file that `variable` names, or else `usual` if that can be read.
std::optional<std::filesystem::path> source(const char* variable, const char* usual) {
    const char* const named = ::secure_getenv(variable);
    if (named != nullptr && *named != '\0') return named;
    return ::access(usual, R_OK) == 0 ? std::optional(usual) : std::nullopt;
}

}  // namespace

Properties Properties::load() {
    Properties properties;
    if (const auto path = source(kKernelLineVariable, "/proc/cmdline")) {
        properties.read_kernel_line(*path);
        if (const auto config = path->parent_path() / "bootconfig";
            ::access(config.c_str(), R_OK) == 0)
            properties.read_boot_config(config);
    }
    if (const auto path = source(kPropertyFileVariable, "/etc/goldpipe/build.prop"))
        properties.read_file(*path);
    const char* const lines = ::secure_getenv(kPropertiesVariable);
    for (const Line& line : split_lines(lines != nullptr ? lines : "")) {
        properties.assign(line.text, kPropertiesVariable);
    }
    return properties;
}

void Properties::set(const std::string& key, std::string value, const std::string& origin) {
    if (const char* const objection = objection_to(key, value)) {
        throw BadSetting(key + '=' + value + " (from " + origin + ") is refused: " + objection);
    }
    entries_[key] = {std::move(value), origin};
}

void Properties::assign(std::string_view text, const std::string& origin) {
    const std::size_t sign = text.find('=');
    const std::string_view key = trimmed(text.substr(0, sign));
    if (sign == std::string_view::npos || !is_key(key)) {
        throw BadSetting("'" + std::string(text.substr(0, 200)) + "' (from " + origin +
                         ") is not KEY=VALUE");
    }
    set(std::string(key), unquoted(text.substr(sign + 1)), origin);
}

/// As with every read-only property of Android's, the first value stands.
void Properties::take_boot_parameter(std::string_view name, const std::string& value,
                                     const std::string& origin) {
    if (!name.starts_with(kBootPrefix) || !is_key(name)) return;
    const std::string key = "ro.boot." + std::string(name.substr(kBootPrefix.size()));
    if (entries_.contains(key)) return;
    set(key, value, origin);
    for (const auto& [source, alias] : kBootAliases) {
        if (key == source && !entries_.contains(alias)) set(alias, value, origin);
    }
}

/// Android makes a property of every argument. Only the emulator's and its own are of use here.
void Properties::read_kernel_line(const std::filesystem::path& path) {
    const std::string origin = "the kernel's command line";
    for (const Line& line : read_lines(path)) {
        for (const std::string& word : split_words(line.text)) {
            if (word == "--") return;  // The rest is for init.
            const std::size_t sign = word.find('=');
            if (sign == std::string::npos) continue;
            if (word.starts_with("qemu=") || word.starts_with("qemu."))
                assign("ro.kernel." + word, origin);
            take_boot_parameter(word.substr(0, sign), unquoted(word.substr(sign + 1)), origin);
        }
    }
}

/// The kernel writes `key = "one", "two"`, which Android takes as `one,two`.
void Properties::read_boot_config(const std::filesystem::path& path) {
    for (const auto& [number, text] : read_lines(path)) {
        const std::size_t sign = text.find('=');
        if (sign == std::string::npos) continue;
        std::string value(trimmed(std::string_view(text).substr(sign + 1)));
        for (std::size_t at = 0; (at = value.find("\", \"", at)) != std::string::npos;)
            value.replace(at, 4, ",");
        take_boot_parameter(trimmed(std::string_view(text).substr(0, sign)), unquoted(value),
                            path.string() + ':' + std::to_string(number));
    }
}

void Properties::read_file(const std::filesystem::path& path) {
    for (const auto& [number, text] : read_lines(path)) {
        // An import names a file on an Android system.
        if (!text.starts_with("import "))
            assign(without_comment(text), path.string() + ':' + std::to_string(number));
    }
}

std::optional<std::string> Properties::get(const std::string& key) const {
    const auto entry = entries_.find(key);
    if (entry == entries_.end() || entry->second.value.empty()) return std::nullopt;
    return entry->second.value;
}

bool Properties::is_on(const std::string& key, bool otherwise) const {
    const std::optional<std::string> value = get(key);
    return value ? contains(kYes, lowered(*value)) : otherwise;
}

}  // namespace goldpipe
