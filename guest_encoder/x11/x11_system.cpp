#include "guest_encoder/x11/x11_system.h"

#include <sys/socket.h>
#include <sys/un.h>

#include <string>

#include "guest_encoder/android/native_objects.h"
#include "guest_encoder/x11/x11_drawable.h"

namespace goldpipe::guest::x11 {
namespace {

/// A connection that is the program's to close.
Connection borrow(void* connection) {
    return {static_cast<xcb_connection_t*>(connection), [](xcb_connection_t*) {}};
}

template <typename Result>
Result ask_xlib(const char* library, const char* function, void* display) {
    return reinterpret_cast<Result (*)(void*)>(require_symbol(library, function))(display);
}

/// xcb does not keep a connection's display name, but a local socket's name gives it away.
std::string local_display_name(xcb_connection_t* connection) {
    constexpr std::string_view kPrefix = "/tmp/.X11-unix/X";
    sockaddr_un peer{};
    socklen_t size = sizeof(peer) - 1;
    if (::getpeername(xcb().get_file_descriptor(connection), reinterpret_cast<sockaddr*>(&peer),
                      &size) != 0 ||
        peer.sun_family != AF_UNIX) {
        return {};
    }
    const std::string_view path = peer.sun_path[0] != '\0' ? peer.sun_path : peer.sun_path + 1;
    return path.starts_with(kPrefix) ? ':' + std::string(path.substr(kPrefix.size())) : "";
}

class X11System final : public egl::WindowSystem {
public:
    X11System(EGLenum platform, void* native, int screen_number)
        : platform_(platform), is_default_(native == nullptr) {
        int default_screen = 0;
        if (native == nullptr) {
            programs_ = presenters_ = connect(nullptr, &default_screen);
            const char* const name = std::getenv("DISPLAY");
            if (!programs_) {
                throw std::runtime_error(name != nullptr
                                             ? std::string("cannot open the X display ") + name
                                             : "cannot open an X display: DISPLAY is not set");
            }
        } else if (platform == EGL_PLATFORM_XCB_EXT) {
            programs_ = borrow(native);
            name_ = local_display_name(programs_.get());
        } else {
            programs_ = borrow(ask_xlib<void*>("libX11-xcb.so.1", "XGetXCBConnection", native));
            name_ = ask_xlib<const char*>("libX11.so.6", "XDisplayString", native);
            default_screen = ask_xlib<int>("libX11.so.6", "XDefaultScreen", native);
        }
        if (xcb().connection_has_error(programs_.get()) != 0) {
            throw std::runtime_error("the program's X connection is broken");
        }
        screen_ = find_screen(screen_number >= 0 ? screen_number : default_screen);
    }

    [[nodiscard]] egl::Visual visual() const override {
        return {static_cast<EGLint>(screen_.root_visual), XCB_VISUAL_CLASS_TRUE_COLOR};
    }

    [[nodiscard]] egl::NativeId id_at(const void* pointer) const override {
        if (platform_ == EGL_PLATFORM_XCB_EXT) return *static_cast<const xcb_window_t*>(pointer);
        return *static_cast<const unsigned long*>(pointer);
    }

    /// A program written for Android gets this display as its default one, whenever DISPLAY is set.
    std::shared_ptr<ANativeWindow> open_buffer_window(egl::NativeId window) override {
        return is_default_ ? android::window_at(window) : nullptr;
    }

    std::unique_ptr<egl::NativeDrawable> open_window(egl::NativeId window) override {
        const auto attributes =
            reply_to(programs_.get(), xcb().get_window_attributes(programs_.get(), window),
                     xcb().get_window_attributes_reply);
        egl::require(attributes != nullptr, EGL_BAD_NATIVE_WINDOW);
        egl::require(attributes->_class == XCB_WINDOW_CLASS_INPUT_OUTPUT, EGL_BAD_MATCH);
        return open(window,
                    ImageFormat::of_visual(*xcb().get_setup(programs_.get()), attributes->visual));
    }

    std::unique_ptr<egl::NativeDrawable> open_pixmap(egl::NativeId pixmap) override {
        const auto geometry = geometry_of(programs_.get(), pixmap);
        egl::require(geometry != nullptr, EGL_BAD_NATIVE_PIXMAP);
        return open(pixmap,
                    ImageFormat::of_depth(*xcb().get_setup(programs_.get()), geometry->depth));
    }

    void finish() override { geometry_of(programs_.get(), screen_.root); }

private:
    std::unique_ptr<egl::NativeDrawable> open(xcb_drawable_t drawable,
                                              const std::optional<ImageFormat>& format) {
        egl::require(format.has_value(), EGL_BAD_MATCH);
        // Frames are shown from another thread, and perhaps after the program has closed its own
        // connection. So they go over a second one, wherever one can be had.
        if (!presenters_ && !name_.empty()) presenters_ = connect(name_.c_str());
        if (!presenters_) presenters_ = programs_;
        return std::make_unique<X11Drawable>(programs_, presenters_, drawable, *format);
    }

    [[nodiscard]] xcb_screen_t find_screen(int number) const {
        xcb_screen_iterator_t screens =
            xcb().setup_roots_iterator(xcb().get_setup(programs_.get()));
        if (number >= screens.rem) {
            throw std::runtime_error("the X display has no screen " + std::to_string(number));
        }
        for (int i = 0; i < number; ++i) xcb().screen_next(&screens);
        return *screens.data;
    }

    const EGLenum platform_;
    const bool is_default_;
    std::string name_;
    Connection programs_;
    Connection presenters_;
    xcb_screen_t screen_{};
};

}  // namespace

std::unique_ptr<egl::WindowSystem> open_system(EGLenum platform, void* native, int screen) {
    return std::make_unique<X11System>(platform, native, screen);
}

}  // namespace goldpipe::guest::x11
