#include "launcher/demos/x11_window.h"

#include <X11/keysym.h>

#include <stdexcept>
#include <string>

namespace goldpipe::demo {

X11Window::X11Window(const char* title, Size size)
    : display_(XOpenDisplay(nullptr), XCloseDisplay), size_(size) {
    if (!display_) {
        const std::string name = XDisplayName(nullptr);
        throw std::runtime_error(name.empty() ? "DISPLAY is not set"
                                              : "cannot open display '" + name + "'");
    }
    id_ = XCreateSimpleWindow(display(), XDefaultRootWindow(display()), 0, 0, size.width,
                              size.height, 0, 0, 0);
    close_request_ = XInternAtom(display(), "WM_DELETE_WINDOW", False);
    XSetWMProtocols(display(), id_, &close_request_, 1);
    XSelectInput(display(), id_, KeyPressMask | StructureNotifyMask);
    XStoreName(display(), id_, title);
    XMapWindow(display(), id_);
}

VisualID X11Window::visual() const {
    return XVisualIDFromVisual(XDefaultVisual(display(), XDefaultScreen(display())));
}

bool X11Window::handle_events() {
    while (XPending(display()) > 0) {
        XEvent event;
        XNextEvent(display(), &event);
        if (event.type == ConfigureNotify) {
            size_ = {event.xconfigure.width, event.xconfigure.height};
        } else if (event.type == KeyPress) {
            const KeySym key = XLookupKeysym(&event.xkey, 0);
            if (key == XK_Escape || key == XK_q) return false;
        } else if (event.type == ClientMessage) {
            if (static_cast<Atom>(event.xclient.data.l[0]) == close_request_) return false;
        }
    }
    return true;
}

}  // namespace goldpipe::demo
