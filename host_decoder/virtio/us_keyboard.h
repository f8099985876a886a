// Where X11's keysyms are on a US keyboard. evdev has only keys, and the guest's layout is unknown.
#pragma once

#include <linux/input-event-codes.h>

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace goldpipe::host::virtio {

struct UsKey {
    std::uint32_t code;
    bool is_shifted = false;

    static std::optional<UsKey> of(std::uint32_t symbol) {
        for (const auto& [first, plain, shifted] : kRows) {
            for (const std::string_view row : {plain, shifted}) {
                const std::size_t place = symbol < 0x80 ? row.find(symbol) : std::string_view::npos;
                if (place != std::string_view::npos)
                    return UsKey{static_cast<std::uint32_t>(first + place), row == shifted};
            }
        }
        for (const auto [first, code, count] : kRuns) {
            if (symbol - first < count) return UsKey{code + symbol - first};
        }
        return std::nullopt;
    }

private:
    struct Row {
        std::uint32_t first;
        std::string_view plain;
        std::string_view shifted;
    };
    static constexpr std::array<Row, 5> kRows{{
        {KEY_1, "1234567890-=", "!@#$%^&*()_+"},
        {KEY_Q, "qwertyuiop[]", "QWERTYUIOP{}"},
        {KEY_A, "asdfghjkl;'`", "ASDFGHJKL:\"~"},
        {KEY_BACKSLASH, "\\zxcvbnm,./", "|ZXCVBNM<>?"},
        {KEY_SPACE, " "},
    }};

    /// Symbols in a row whose keys are in a row too.
    struct Run {
        std::uint32_t first;
        std::uint32_t code;
        std::uint32_t count;
    };
    static constexpr std::array<Run, 28> kRuns{{
        {0xfe03, KEY_RIGHTALT, 1},  {0xfe20, KEY_TAB, 1},        {0xff08, KEY_BACKSPACE, 2},
        {0xff0d, KEY_ENTER, 1},     {0xff1b, KEY_ESC, 1},        {0xff50, KEY_HOME, 1},
        {0xff51, KEY_LEFT, 1},      {0xff52, KEY_UP, 1},         {0xff53, KEY_RIGHT, 1},
        {0xff54, KEY_DOWN, 1},      {0xff55, KEY_PAGEUP, 1},     {0xff56, KEY_PAGEDOWN, 1},
        {0xff57, KEY_END, 1},       {0xff63, KEY_INSERT, 1},     {0xff67, KEY_COMPOSE, 1},
        {0xff8d, KEY_KPENTER, 1},   {0xffbe, KEY_F1, 10},        {0xffc8, KEY_F11, 2},
        {0xffe1, KEY_LEFTSHIFT, 1}, {0xffe2, KEY_RIGHTSHIFT, 1}, {0xffe3, KEY_LEFTCTRL, 1},
        {0xffe4, KEY_RIGHTCTRL, 1}, {0xffe9, KEY_LEFTALT, 1},    {0xffea, KEY_RIGHTALT, 1},
        {0xffeb, KEY_LEFTMETA, 2},  {0xff13, KEY_PAUSE, 1},      {0xff61, KEY_SYSRQ, 1},
        {0xffff, KEY_DELETE, 1},
    }};
};

}  // namespace goldpipe::host::virtio
