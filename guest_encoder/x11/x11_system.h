// EGL's X11 platforms, through Xlib or through xcb.
#pragma once

#include "guest_encoder/egl/window_system.h"

namespace goldpipe::guest::x11 {

/// `native` is a Display* or an xcb_connection_t*, as `platform` says, or null for $DISPLAY.
/// A negative `screen` is the default one. Throws std::runtime_error, naming the cause.
std::unique_ptr<egl::WindowSystem> open_system(EGLenum platform, void* native, int screen);

/// Whether DISPLAY names the X server that the composer starts for the first program to connect.
bool is_composers_display();

/// Android's platform, which is then EGL's default. It connects to that X server only when it is
/// given a window of some other kind, by a program that uses X11.
std::unique_ptr<egl::WindowSystem> open_android_system();

}  // namespace goldpipe::guest::x11
