// A resizable X11 window that Esc, q and its close button close.
#pragma once

#include <X11/Xlib.h>

#include <memory>

#include "launcher/demos/size.h"

namespace goldpipe::demo {

class X11Window {
public:
    /// Throws if there is no display.
    X11Window(const char* title, Size size);

    Display* display() const { return display_.get(); }
    Window id() const { return id_; }
    VisualID visual() const;
    Size size() const { return size_; }

    /// Takes in what has happened, without waiting. False once the user has asked to close.
    bool handle_events();

private:
    std::unique_ptr<Display, decltype(&XCloseDisplay)> display_;  ///< Owns the window too.
    Window id_ = 0;
    Atom close_request_ = 0;
    Size size_;
};

}  // namespace goldpipe::demo
