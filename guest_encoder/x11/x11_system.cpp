#include "guest_encoder/x11/x11_system.h"

#include <dlfcn.h>

#include <string>

#include "composer/public/composer_process.h"
#include "guest_encoder/android/android_system.h"
#include "guest_encoder/android/native_objects.h"
#include "guest_encoder/x11/x11_drawable.h"

namespace goldpipe::guest::x11 {
namespace {

class X11System final : public egl::WindowSystem {
public:
    X11System(EGLenum platform, void* native, int screen_number)
        : platform_(platform), is_default_(native == nullptr) {
        int default_screen = 0;
        server_ = is_default_                        ? Server::connect(default_screen)
                  : platform == EGL_PLATFORM_XCB_EXT ? Server::of_xcb(native)
                                                     : Server::of_xlib(native, default_screen);
        screen_ = find_screen(screen_number >= 0 ? screen_number : default_screen);
    }

    [[nodiscard]] egl::Visual visual() const override {
        return {.id = static_cast<EGLint>(screen_.root_visual),
                .type = XCB_VISUAL_CLASS_TRUE_COLOR,
                .is_paced = !server_->composers_socket.empty()};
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
            reply_to(connection(), xcb().get_window_attributes(connection(), window),
                     xcb().get_window_attributes_reply);
        egl::require(attributes != nullptr, EGL_BAD_NATIVE_WINDOW);
        egl::require(attributes->_class == XCB_WINDOW_CLASS_INPUT_OUTPUT, EGL_BAD_MATCH);
        return open(window,
                    ImageFormat::of_visual(*xcb().get_setup(connection()), attributes->visual));
    }

    std::unique_ptr<egl::NativeDrawable> open_pixmap(egl::NativeId pixmap) override {
        const auto geometry = geometry_of(connection(), pixmap);
        egl::require(geometry != nullptr, EGL_BAD_NATIVE_PIXMAP);
        return open(pixmap, ImageFormat::of_depth(*xcb().get_setup(connection()), geometry->depth));
    }

    void finish() override { geometry_of(connection(), screen_.root); }

private:
    [[nodiscard]] xcb_connection_t* connection() const {
        egl::require(server_->get() != nullptr, EGL_BAD_DISPLAY);
        return server_->get();
    }

    std::unique_ptr<egl::NativeDrawable> open(xcb_drawable_t drawable,
                                              const std::optional<ImageFormat>& format) {
        egl::require(format.has_value(), EGL_BAD_MATCH);
        return std::make_unique<X11Drawable>(server_, drawable, *format);
    }

    [[nodiscard]] xcb_screen_t find_screen(int number) const {
        xcb_screen_iterator_t screens = xcb().setup_roots_iterator(xcb().get_setup(connection()));
        if (number >= screens.rem) {
            throw std::runtime_error("the X display has no screen " + std::to_string(number));
        }
        for (int i = 0; i < number; ++i) xcb().screen_next(&screens);
        return *screens.data;
    }

    const EGLenum platform_;
    const bool is_default_;
    std::shared_ptr<Server> server_;
    xcb_screen_t screen_{};
};

class AndroidFirst final : public egl::WindowSystem {
public:
    [[nodiscard]] egl::Visual visual() const override { return android_->visual(); }
    [[nodiscard]] egl::NativeId id_at(const void* pointer) const override {
        return android_->id_at(pointer);
    }
    std::shared_ptr<ANativeWindow> open_buffer_window(egl::NativeId window) override {
        return android_->open_buffer_window(window);
    }
    std::unique_ptr<egl::NativeDrawable> open_window(egl::NativeId window) override {
        return owner_of(window).open_window(window);
    }
    std::unique_ptr<egl::NativeDrawable> open_pixmap(egl::NativeId pixmap) override {
        return owner_of(pixmap).open_pixmap(pixmap);
    }
    void finish() override {}

private:
    egl::WindowSystem& owner_of(egl::NativeId id) {
        constexpr egl::NativeId kLargestXid = (1 << 29) - 1;
        if (id > kLargestXid || ::dlopen("libxcb.so.1", RTLD_LAZY | RTLD_NOLOAD) == nullptr)
            return *android_;
        const std::lock_guard lock(mutex_);
        try {
            if (!x11_) x11_ = open_system(EGL_PLATFORM_X11_KHR, nullptr, -1);
        } catch (const std::runtime_error&) {
            return *android_;
        }
        return *x11_;
    }

    const std::unique_ptr<egl::WindowSystem> android_ = android::open_system();
    std::mutex mutex_;  ///< Held while it connects.
    std::unique_ptr<egl::WindowSystem> x11_;
};

}  // namespace

std::unique_ptr<egl::WindowSystem> open_system(EGLenum platform, void* native, int screen) {
    return std::make_unique<X11System>(platform, native, screen);
}

bool is_composers_display() {
    const char* const display = std::getenv("DISPLAY");
    const char* const composers = std::getenv(compositor::kX11DisplayVariable);
    return display != nullptr && composers != nullptr && std::string_view(display) == composers;
}

std::unique_ptr<egl::WindowSystem> open_android_system() {
    return is_composers_display() ? std::make_unique<AndroidFirst>() : android::open_system();
}

}  // namespace goldpipe::guest::x11
