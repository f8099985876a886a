#include "host_decoder/window/input.h"

#include <SDL_events.h>
#include <linux/input-event-codes.h>

#include "host_decoder/window/painter.h"

namespace goldpipe::host {
namespace {

using Kind = wire::InputEvent::Kind;

// SDL's scancodes are USB usages, which come in these two runs.
// clang-format off
constexpr std::array kKeysFromA{
    KEY_A, KEY_B, KEY_C, KEY_D, KEY_E, KEY_F, KEY_G, KEY_H, KEY_I, KEY_J, KEY_K, KEY_L, KEY_M,
    KEY_N, KEY_O, KEY_P, KEY_Q, KEY_R, KEY_S, KEY_T, KEY_U, KEY_V, KEY_W, KEY_X, KEY_Y, KEY_Z,
    KEY_1, KEY_2, KEY_3, KEY_4, KEY_5, KEY_6, KEY_7, KEY_8, KEY_9, KEY_0,
    KEY_ENTER, KEY_ESC, KEY_BACKSPACE, KEY_TAB, KEY_SPACE, KEY_MINUS, KEY_EQUAL, KEY_LEFTBRACE,
    KEY_RIGHTBRACE, KEY_BACKSLASH, KEY_BACKSLASH, KEY_SEMICOLON, KEY_APOSTROPHE, KEY_GRAVE,
    KEY_COMMA, KEY_DOT, KEY_SLASH, KEY_CAPSLOCK,
    KEY_F1, KEY_F2, KEY_F3, KEY_F4, KEY_F5, KEY_F6, KEY_F7, KEY_F8, KEY_F9, KEY_F10, KEY_F11,
    KEY_F12, KEY_SYSRQ, KEY_SCROLLLOCK, KEY_PAUSE, KEY_INSERT, KEY_HOME, KEY_PAGEUP, KEY_DELETE,
    KEY_END, KEY_PAGEDOWN, KEY_RIGHT, KEY_LEFT, KEY_DOWN, KEY_UP,
    KEY_NUMLOCK, KEY_KPSLASH, KEY_KPASTERISK, KEY_KPMINUS, KEY_KPPLUS, KEY_KPENTER,
    KEY_KP1, KEY_KP2, KEY_KP3, KEY_KP4, KEY_KP5, KEY_KP6, KEY_KP7, KEY_KP8, KEY_KP9, KEY_KP0,
    KEY_KPDOT, KEY_102ND, KEY_COMPOSE};
constexpr std::array kKeysFromLeftControl{
    KEY_LEFTCTRL, KEY_LEFTSHIFT, KEY_LEFTALT, KEY_LEFTMETA,
    KEY_RIGHTCTRL, KEY_RIGHTSHIFT, KEY_RIGHTALT, KEY_RIGHTMETA};
// clang-format on
static_assert(SDL_SCANCODE_A + kKeysFromA.size() == SDL_SCANCODE_APPLICATION + 1);

constexpr std::array kButtonsFromLeft{BTN_LEFT, BTN_MIDDLE, BTN_RIGHT, BTN_SIDE, BTN_EXTRA};

std::optional<wire::InputEvent> press(Kind kind, std::span<const int> codes, int index, int state) {
    if (index < 0 || index >= std::ssize(codes)) return std::nullopt;
    return wire::InputEvent{kind, static_cast<std::uint32_t>(codes[index]), state == SDL_PRESSED};
}

std::optional<wire::InputEvent> translate_key(const SDL_KeyboardEvent& key) {
    if (key.repeat != 0) return std::nullopt;  // The guest's programs repeat keys themselves.
    const int code = key.keysym.scancode;
    return code < SDL_SCANCODE_LCTRL
               ? press(Kind::kKey, kKeysFromA, code - SDL_SCANCODE_A, key.state)
               : press(Kind::kKey, kKeysFromLeftControl, code - SDL_SCANCODE_LCTRL, key.state);
}

}  // namespace

std::optional<wire::InputEvent> translate_input(const SDL_Event& event, Extent display,
                                                Extent window) {
    switch (event.type) {
    case SDL_KEYDOWN:
    case SDL_KEYUP: return translate_key(event.key);
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
        return press(Kind::kButton, kButtonsFromLeft, event.button.button - SDL_BUTTON_LEFT,
                     event.button.state);
    case SDL_MOUSEMOTION: {
        const Rect area = letterbox(display, window);
        return wire::InputEvent{
            .kind = Kind::kMotion,
            .x = static_cast<float>(event.motion.x - area.left) * display.width / area.width(),
            .y = static_cast<float>(event.motion.y - area.top) * display.height / area.height()};
    }
    case SDL_MOUSEWHEEL:
        return wire::InputEvent{
            .kind = Kind::kScroll, .x = event.wheel.preciseX, .y = -event.wheel.preciseY};
    case SDL_WINDOWEVENT:
        if (event.window.event != SDL_WINDOWEVENT_LEAVE) return std::nullopt;
        return wire::InputEvent{Kind::kLeave};
    default: return std::nullopt;
    }
}

}  // namespace goldpipe::host
