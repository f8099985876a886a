// EGL's X11 platforms, through Xlib or through xcb.
#pragma once

#include "guest_encoder/egl/window_system.h"

namespace goldpipe::guest::x11 {

/// `native` is a Display* or an xcb_connection_t*, as `platform` says, or null for $DISPLAY.
/// A negative `screen` is the default one. Throws std::runtime_error, naming the cause.
std::unique_ptr<egl::WindowSystem> open_system(EGLenum platform, void* native, int screen);

}  // namespace goldpipe::guest::x11
