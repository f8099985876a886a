#include "launcher/service/ctl_output.h"

#include <iomanip>
#include <iostream>
#include <map>
#include <nlohmann/json.hpp>
#include <sstream>

namespace goldpipe::launcher {
namespace {

nlohmann::ordered_json json_of(const v1::Display& display) {
    return {{"width", display.width()},
            {"height", display.height()},
            {"rotation", display.rotation()},
            {"refresh_hertz", display.refresh_hertz()}};
}

const char* kind_of(const v1::Window& window) {
    return window.kind() == v1::Window::X11     ? "x11"
           : window.kind() == v1::Window::LAYER ? "layer"
                                                : "wayland";
}

}  // namespace

std::string text_of(const v1::Display& display) {
    std::ostringstream text;
    text << display.width() << 'x' << display.height() << '@' << display.refresh_hertz();
    if (display.rotation() != 0) text << ",turned" << display.rotation();
    return text.str();
}

void print_json(const v1::ListGuestsResponse& response) {
    auto guests = nlohmann::ordered_json::array();
    for (const v1::Guest& guest : response.guests()) {
        auto& item =
            guests.emplace_back(nlohmann::ordered_json{{"id", guest.id()},
                                                       {"name", guest.name()},
                                                       {"renderer_pid", guest.renderer_pid()},
                                                       {"restarts", guest.restarts()},
                                                       {"is_responsive", guest.is_responsive()}});
        if (!guest.is_responsive()) continue;
        item["display"] = json_of(guest.display());
        for (const auto& [name, value] :
             std::map<std::string, std::uint64_t>(guest.counters().begin(), guest.counters().end()))
            item[name] = value;
    }
    std::cout << nlohmann::ordered_json{{"guests", guests}}.dump(2, ' ', true) << '\n';
}

void print_table(const v1::ListGuestsResponse& response) {
    const auto row = [](auto id, auto renderer, auto restarts, auto frames, auto memory,
                        const auto& display, const auto& name) {
        std::cout << std::left << std::setw(5) << id << ' ' << std::setw(8) << renderer << ' '
                  << std::setw(8) << restarts << ' ' << std::setw(9) << frames << ' '
                  << std::setw(7) << memory << ' ' << std::setw(14) << display << ' ' << name
                  << '\n';
    };
    row("GUEST", "RENDERER", "RESTARTS", "FRAMES", "GPU MIB", "DISPLAY", "NAME");
    for (v1::Guest guest : response.guests()) {
        auto& counters = *guest.mutable_counters();
        row(guest.id(), guest.renderer_pid(), guest.restarts(), counters["frames"],
            counters["gpu_bytes"] >> 20,
            guest.is_responsive() ? text_of(guest.display()) : "(no answer)",
            nlohmann::ordered_json(guest.name()).dump(-1, ' ', true));
    }
}

void print_json(const v1::ListWindowsResponse& response) {
    auto windows = nlohmann::ordered_json::array();
    for (const v1::Window& window : response.windows()) {
        windows.push_back({{"id", window.id()},
                           {"kind", kind_of(window)},
                           {"title", window.title()},
                           {"x", window.x()},
                           {"y", window.y()},
                           {"width", window.width()},
                           {"height", window.height()},
                           {"has_keyboard", window.has_keyboard()}});
    }
    std::cout << nlohmann::ordered_json{{"windows", windows}}.dump(2, ' ', true) << '\n';
}

void print_table(const v1::ListWindowsResponse& response) {
    const auto row = [](auto id, auto kind, auto x, auto y, const auto& size, auto keyboard,
                        const auto& title) {
        std::cout << std::left << std::setw(6) << id << ' ' << std::setw(7) << kind << ' '
                  << std::setw(5) << x << ' ' << std::setw(5) << y << ' ' << std::setw(9) << size
                  << ' ' << std::setw(8) << keyboard << ' ' << title << '\n';
    };
    row("WINDOW", "KIND", "X", "Y", "SIZE", "KEYBOARD", "TITLE");
    for (const v1::Window& window : response.windows()) {
        // Letters of any script stay as they are, unless a control code of Latin-1 is among them.
        const std::string& title = window.title();
        const bool is_harmless = std::ranges::adjacent_find(title, [](char first, char second) {
                                     return first == '\xc2' && (second & 0xe0) == 0x80;
                                 }) == title.end();
        row(window.id(), kind_of(window), window.x(), window.y(),
            std::to_string(window.width()) + 'x' + std::to_string(window.height()),
            window.has_keyboard() ? "yes" : "no",
            nlohmann::ordered_json(title).dump(-1, ' ', !is_harmless));
    }
}

void print_metrics(const std::string& text, std::uint64_t guest) {
    const std::string label = "{guest=\"" + std::to_string(guest) + '"';
    std::istringstream lines(text);
    for (std::string line; std::getline(lines, line);) {
        const std::size_t labels = line.find('{');
        if (guest == 0 || labels == std::string::npos || line.find(label) == labels)
            std::cout << line << '\n';
    }
}

}  // namespace goldpipe::launcher
