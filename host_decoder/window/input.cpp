#include "host_decoder/window/input.h"

#include <SDL.h>
#include <linux/input-event-codes.h>

#include <cmath>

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
    const int code = key.keysym.scancode;
    return code < SDL_SCANCODE_LCTRL
               ? press(Kind::kKey, kKeysFromA, code - SDL_SCANCODE_A, key.state)
               : press(Kind::kKey, kKeysFromLeftControl, code - SDL_SCANCODE_LCTRL, key.state);
}

/// Ctrl, Alt and this letter. The right-hand Alt is left out, as many layouts type with it.
bool is_shortcut(const SDL_KeyboardEvent& key, SDL_Keycode letter) {
    return key.state == SDL_PRESSED && key.keysym.sym == letter &&
           (key.keysym.mod & KMOD_CTRL) != 0 && (key.keysym.mod & KMOD_LALT) != 0;
}

SDL_Rect sdl_rect(const Rect& rect) {
    return {rect.left, rect.top, rect.width(), rect.height()};
}

}  // namespace

void Input::handle(const SDL_Event& event) {
    const bool is_keys_text = std::exchange(follows_key_, false);
    switch (event.type) {
    case SDL_KEYDOWN:
    case SDL_KEYUP: return handle_key(event.key);
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
    case SDL_MOUSEMOTION:
    case SDL_MOUSEWHEEL: return handle_mouse(event);
    case SDL_FINGERDOWN:
    case SDL_FINGERMOTION:
    case SDL_FINGERUP: return handle_finger(event);
    // The guest makes text of keys by itself. Only what comes of no key is the input method's.
    case SDL_TEXTINPUT: return is_keys_text ? void() : deliver_text(Kind::kText, event.text.text);
    case SDL_TEXTEDITING: return deliver_text(Kind::kDraft, event.edit.text);
    case SDL_TEXTEDITING_EXT:
        deliver_text(Kind::kDraft, event.editExt.text);
        return SDL_free(event.editExt.text);
    case SDL_WINDOWEVENT:
        if (event.window.event == SDL_WINDOWEVENT_LEAVE) screen_.deliver({Kind::kLeave});
        if (event.window.event == SDL_WINDOWEVENT_FOCUS_LOST && is_pointer_held())
            release_pointer();
        return;
    default: follows_key_ = is_keys_text;
    }
}

void Input::handle_key(const SDL_KeyboardEvent& key) {
    const std::optional<wire::InputEvent> input = translate_key(key);
    follows_key_ = input && key.state == SDL_PRESSED && key.keysym.scancode < SDL_SCANCODE_LCTRL;
    if (key.repeat != 0) return;  // The guest's programs repeat keys themselves.
    if (is_shortcut(key, SDLK_g)) return release_pointer();
    if (is_shortcut(key, SDLK_f)) {
        const bool is_fullscreen = (SDL_GetWindowFlags(&window_) & SDL_WINDOW_FULLSCREEN) != 0;
        SDL_SetWindowFullscreen(&window_, is_fullscreen ? 0 : SDL_WINDOW_FULLSCREEN_DESKTOP);
    } else if (input) {
        screen_.deliver(*input);
    }
}

void Input::handle_mouse(const SDL_Event& event) {
    // SDL makes a mouse of the first finger, which only a guest that takes no touches needs.
    if (wishes_ && event.motion.which == SDL_TOUCH_MOUSEID) return;
    if (event.type == SDL_MOUSEWHEEL) {
        screen_.deliver(
            {.kind = Kind::kScroll, .x = event.wheel.preciseX, .y = -event.wheel.preciseY});
    } else if (event.type != SDL_MOUSEMOTION) {
        if (event.button.state == SDL_PRESSED) is_released_ = false;
        if (const auto input = press(Kind::kButton, kButtonsFromLeft,
                                     event.button.button - SDL_BUTTON_LEFT, event.button.state))
            screen_.deliver(*input);
    } else if (hold_ == Hold::kLocked) {
        screen_.deliver({.kind = Kind::kRelativeMotion,
                         .x = static_cast<float>(event.motion.xrel),
                         .y = static_cast<float>(event.motion.yrel)});
    } else {
        deliver_at({Kind::kMotion}, event.motion.x, event.motion.y);
    }
}

void Input::handle_finger(const SDL_Event& event) {
    const SDL_TouchFingerEvent& finger = event.tfinger;
    if (!wishes_ || SDL_GetTouchDeviceType(finger.touchId) != SDL_TOUCH_DEVICE_DIRECT) return;
    Extent size;
    SDL_GetWindowSize(&window_, &size.width, &size.height);
    deliver_at(
        {Kind::kTouch, static_cast<std::uint32_t>(finger.fingerId), event.type != SDL_FINGERUP},
        finger.x * size.width, finger.y * size.height);
}

void Input::deliver_at(wire::InputEvent event, double x, double y) {
    event.x = (x - area_.left) * picture_.width / area_.width();
    event.y = (y - area_.top) * picture_.height / area_.height();
    screen_.deliver(event);
}

void Input::deliver_text(Kind kind, std::string_view text) {
    do {
        wire::InputEvent part{kind};
        text.remove_prefix(text.copy(reinterpret_cast<char*>(&part.code), sizeof(part.code)));
        part.is_pressed = !text.empty();
        screen_.deliver(part);
    } while (!text.empty());
}

void Input::release_pointer() {
    is_released_ = true;
    screen_.deliver({Kind::kRelease});
}

Rect Input::in_window(const Rect& rect) const {
    const auto [left, top, right, bottom] = screen_.on_picture(rect) & Rect::of(picture_);
    const auto scaled = [this](int length) { return std::lround(length * magnification()); };
    return Rect::at(area_.left + scaled(left), area_.top + scaled(top), scaled(right - left),
                    scaled(bottom - top));
}

void Input::update(const Desktop::Requests& requests, Extent picture) {
    Extent size;
    SDL_GetWindowSize(&window_, &size.width, &size.height);
    picture_ = picture;
    area_ = letterbox(picture, size);

    if (requests.wishes) {
        wishes_ = requests.wishes;
        if ((wishes_->takes_text != 0) != (SDL_IsTextInputActive() == SDL_TRUE))
            wishes_->takes_text != 0 ? SDL_StartTextInput() : SDL_StopTextInput();
        const SDL_Rect caret = sdl_rect(in_window(wishes_->caret));
        if (wishes_->takes_text != 0) SDL_SetTextInputRect(&caret);
    }
    may_put_down_ |= hold_ == Hold::kLocked;
    hold_pointer();
    // A guest may put down a pointer that it has been holding, and may move no other.
    if (requests.pointer_place && std::exchange(may_put_down_, false) &&
        SDL_GetKeyboardFocus() == &window_) {
        const Rect place = in_window(*requests.pointer_place);
        SDL_WarpMouseInWindow(&window_, place.left, place.top);
    }
}

void Input::hold_pointer() {
    const bool may_hold = wishes_ && !is_released_ && SDL_GetKeyboardFocus() == &window_;
    const Hold hold = may_hold ? wishes_->pointer : Hold::kFree;
    const Rect confinement = hold == Hold::kConfined ? in_window(wishes_->confinement) : Rect();
    if (hold == hold_ && confinement == confinement_) return;
    hold_ = hold;
    confinement_ = confinement;
    const SDL_Rect fence = sdl_rect(confinement);
    SDL_SetWindowMouseRect(&window_, confinement.is_empty() ? nullptr : &fence);
    SDL_SetWindowMouseGrab(&window_, hold == Hold::kConfined ? SDL_TRUE : SDL_FALSE);
    SDL_SetRelativeMouseMode(hold == Hold::kLocked ? SDL_TRUE : SDL_FALSE);
}

}  // namespace goldpipe::host
