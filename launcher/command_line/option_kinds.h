// The kinds of option that the commands have, on top of CLI11.
#pragma once

#include <CLI/CLI.hpp>
#include <optional>
#include <string_view>

#include "launcher/options/values.h"

namespace goldpipe::launcher {

/// Values are read by hand, since CLI11 takes "010" for 8, "" for 0 and "[a,b]" for a list.
inline CLI::Option* add_value(CLI::App& command, const char* option, const char* type,
                              const std::string& help,
                              std::function<void(const std::string&)> take) {
    const auto take_all = [take = std::move(take)](const CLI::results_t& values) {
        std::ranges::for_each(values, take);
        return true;
    };
    return command.add_option(option, CLI::callback_t(take_all), help)->type_name(type);
}

CLI::Option* add_text(CLI::App& command, const char* option, const char* type, const char* help,
                      auto& target) {
    return add_value(command, option, type, help,
                     [&target](const std::string& text) { target = text; });
}

CLI::Option* add_number(CLI::App& command, const char* option, const char* type,
                        std::string_view purpose, auto& target, std::uint64_t least,
                        std::uint64_t most) {
    std::string help(purpose);
    if constexpr (std::is_same_v<decltype(target), unsigned&>)
        help += " (default: " + std::to_string(target) + ')';
    return add_value(command, option, type, help,
                     [&target, option, least, most](const std::string& text) {
                         target = parse_number(option, text, least, most);
                     });
}

CLI::Option* add_real(CLI::App& command, const char* option, const char* type, const char* help,
                      auto& target) {
    return add_value(command, option, type, help, [&target, option](const std::string& text) {
        target = parse_real(option, text);
    });
}

CLI::Option* add_seconds(CLI::App& command, const char* option, const char* help, auto& target) {
    return add_value(command, option, "SECONDS", help, [&target, option](const std::string& text) {
        const double seconds = parse_real(option, text);
        if (seconds < 0 || seconds > 86'400)
            throw_usage(std::string(option) + " takes from 0 to 86400 seconds, not " + text);
        target = seconds;
    });
}

CLI::Option* add_size(CLI::App& command, const char* option, const char* help, auto& target) {
    return add_value(command, option, "WxH", help, [&target, option](const std::string& text) {
        target = parse_display_size(option, text);
    });
}

CLI::Option* add_address(CLI::App& command, const char* option, const char* help, auto& target) {
    return add_value(command, option, "ADDRESS", help, [&target, option](const std::string& text) {
        target = parse_address(option, text);
    });
}

inline void add_addresses(CLI::App& command, const char* option, const char* help,
                          std::vector<Address>& target) {
    add_value(command, option, "ADDRESS", help, [&target, option](const std::string& text) {
        target.push_back(parse_address(option, text));
    })->trigger_on_parse();
}

template <typename Value>
void add_choice(CLI::App& command, const char* option, std::optional<Value>& target,
                const std::vector<std::optional<Value>>& values, const char* help) {
    std::map<std::string, std::optional<Value>> by_name;
    std::string names;
    for (const std::optional<Value>& value : values) {
        const std::string name(value ? to_string(*value) : "auto");
        by_name.emplace(name, value);
        names += (names.empty() ? "" : "|") + name;
    }
    const auto choose = [&target, by_name](const std::string& name) { target = by_name.at(name); };
    add_value(command, option, names.c_str(), help, choose)
        ->check(CLI::IsMember(by_name).description(""));
}

}  // namespace goldpipe::launcher
