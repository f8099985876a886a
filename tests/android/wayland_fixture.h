// A Wayland client with one red window, in the middle of the display, and a user to work it.
#pragma once

#include <linux/input-event-codes.h>

#include "tests/android/wayland_client.h"

namespace goldpipe::test {

using Kind = wire::InputEvent::Kind;

inline constexpr Extent kWindow{56, 32};
inline constexpr int kLeft = (kDisplay.width - kWindow.width) / 2;
inline constexpr int kTop = (kDisplay.height - kWindow.height) / 2;

inline void point_at(float x, float y) {
    machine().send({.kind = Kind::kMotion, .x = x, .y = y});
}

inline void set_button(bool is_pressed) {
    machine().send({Kind::kButton, BTN_LEFT, is_pressed});
}

inline void click_at(float x, float y) {
    point_at(x, y);
    set_button(true);
    set_button(false);
}

class Wayland : public testing::Test, public WaylandClient {
protected:
    ~Wayland() override { machine().send({Kind::kLeave}); }

    const Window window = open_window(kWindow, kRed);
};

}  // namespace goldpipe::test
