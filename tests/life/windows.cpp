#include "tests/life/windows.h"

#include <goldpipe/window.h>
#include <gtest/gtest.h>
#include <wayland-client.h>
#include <wayland-egl.h>
#include <xcb/xcb.h>

#include <algorithm>

#include "composer/protocol/xdg-shell-client.h"

// Last, because their macros take such names as None and Bool.
#include <X11/Xlib.h>
#include <X11/Xutil.h>

namespace goldpipe::test {
namespace {

constexpr std::uint32_t kXWhite = 0xffffff;

template <typename Result>
Result required(Result result, const std::string& call) {
    if (!result) throw std::runtime_error(call + " failed");
    return result;
}

template <typename Result>
Result required_of_egl(Result result, const std::string& call) {
    if (result) return result;
    throw std::runtime_error(
        (testing::Message() << call << " failed with 0x" << std::hex << eglGetError()).GetString());
}

EGLDisplay initialized(EGLenum platform, void* native) {
    EGLDisplay display = eglGetPlatformDisplay(platform, native, nullptr);
    required_of_egl(eglInitialize(display, nullptr, nullptr), "eglInitialize");
    return display;
}

/// From an image of a server whose depth is 24.
std::vector<Pixel> from_bgrx(const void* data, int count) {
    std::vector<Pixel> pixels(count);
    const auto* bytes = static_cast<const std::uint8_t*>(data);
    for (Pixel& pixel : pixels) {
        pixel = {bytes[2], bytes[1], bytes[0], 255};
        bytes += 4;
    }
    return pixels;
}

class XlibDesktop final : public XDesktop {
public:
    ~XlibDesktop() override { disconnect(); }

    EGLDisplay initialize() override { return initialized(EGL_PLATFORM_X11_KHR, x_); }

    void* open_window(int side) override {
        side_ = side;
        window_ = XCreateSimpleWindow(x_, DefaultRootWindow(x_), 0, 0, side, side, 0, 0, 0);
        XMapWindow(x_, window_);
        XSync(x_, False);
        return &window_;
    }

    void resize(int side) override {
        side_ = side;
        XResizeWindow(x_, window_, side, side);
        XSync(x_, False);
    }

    std::optional<std::vector<Pixel>> shown() override {
        XImage* const image =
            required(XGetImage(x_, window_, 0, 0, side_, side_, AllPlanes, ZPixmap), "XGetImage");
        std::vector<Pixel> pixels = from_bgrx(image->data, side_ * side_);
        XDestroyImage(image);
        return pixels;
    }

    [[nodiscard]] std::uint32_t window_id() const override { return window_; }
    void* adopt_window(std::uint32_t id) override { return &(window_ = id); }

    void fill_corner(int side) override {
        XSetForeground(x_, DefaultGC(x_, 0), kXWhite);
        XFillRectangle(x_, window_, DefaultGC(x_, 0), 0, 0, side, side);
        XFlush(x_);
    }

    void grab_server() override {
        XGrabServer(x_);
        XSync(x_, False);
    }

    void disconnect() override {
        if (x_ != nullptr) XCloseDisplay(std::exchange(x_, nullptr));
    }

private:
    Display* x_ = required(XOpenDisplay(nullptr), "XOpenDisplay");
    Window window_ = 0;
    int side_ = 0;
};

class XcbDesktop final : public XDesktop {
public:
    XcbDesktop() { required(xcb_connection_has_error(x_) == 0, "xcb_connect"); }
    ~XcbDesktop() override { disconnect(); }

    EGLDisplay initialize() override { return initialized(EGL_PLATFORM_XCB_EXT, x_); }

    void* open_window(int side) override {
        side_ = side;
        const xcb_screen_t& screen = *xcb_setup_roots_iterator(xcb_get_setup(x_)).data;
        window_ = xcb_generate_id(x_);
        xcb_create_window(x_, XCB_COPY_FROM_PARENT, window_, screen.root, 0, 0, side, side, 0,
                          XCB_WINDOW_CLASS_INPUT_OUTPUT, screen.root_visual, XCB_CW_BACK_PIXEL,
                          &screen.black_pixel);
        finish(xcb_map_window_checked(x_, window_));
        return &window_;
    }

    void resize(int side) override {
        side_ = side;
        const std::array size{side, side};
        finish(xcb_configure_window_checked(
            x_, window_, XCB_CONFIG_WINDOW_WIDTH | XCB_CONFIG_WINDOW_HEIGHT, size.data()));
    }

    std::optional<std::vector<Pixel>> shown() override {
        const auto request =
            xcb_get_image(x_, XCB_IMAGE_FORMAT_Z_PIXMAP, window_, 0, 0, side_, side_, ~0U);
        auto* const reply = required(xcb_get_image_reply(x_, request, nullptr), "xcb_get_image");
        std::vector<Pixel> pixels = from_bgrx(xcb_get_image_data(reply), side_ * side_);
        std::free(reply);
        return pixels;
    }

    [[nodiscard]] std::uint32_t window_id() const override { return window_; }
    void* adopt_window(std::uint32_t id) override { return &(window_ = id); }

    void fill_corner(int side) override {
        const xcb_gcontext_t brush = xcb_generate_id(x_);
        xcb_create_gc(x_, brush, window_, XCB_GC_FOREGROUND, &kXWhite);
        const auto length = static_cast<std::uint16_t>(side);
        const xcb_rectangle_t corner{0, 0, length, length};
        xcb_poly_fill_rectangle(x_, window_, brush, 1, &corner);
        xcb_free_gc(x_, brush);
        xcb_flush(x_);
    }

    void grab_server() override { finish(xcb_grab_server_checked(x_)); }

    void disconnect() override {
        if (x_ != nullptr) xcb_disconnect(std::exchange(x_, nullptr));
    }

private:
    void finish(xcb_void_cookie_t request) {
        required(xcb_request_check(x_, request) == nullptr, "an X request");
    }

    xcb_connection_t* x_ = xcb_connect(nullptr, nullptr);
    xcb_window_t window_ = 0;
    int side_ = 0;
};

class WaylandDesktop final : public Desktop {
public:
    WaylandDesktop() {
        static constexpr wl_registry_listener kListener{
            [](void* self, wl_registry* registry, std::uint32_t name, const char* interface,
               std::uint32_t) {
                static_cast<WaylandDesktop*>(self)->bind(registry, name, interface);
            },
            [](void*, wl_registry*, std::uint32_t) {}};
        wl_registry_add_listener(own(wl_display_get_registry(display_)), &kListener, this);
        wl_display_roundtrip(display_);
        required(compositor_ != nullptr && shell_ != nullptr, "binding the globals");
    }

    ~WaylandDesktop() override {
        if (window_ != nullptr) wl_egl_window_destroy(window_);
        for (wl_proxy* const proxy : proxies_) wl_proxy_destroy(proxy);
        wl_display_disconnect(display_);
    }

    EGLDisplay initialize() override { return initialized(EGL_PLATFORM_WAYLAND_KHR, display_); }

    void* open_window(int side) override {
        static constexpr xdg_surface_listener kListener{
            [](void* is_configured, xdg_surface* role, std::uint32_t serial) {
                xdg_surface_ack_configure(role, serial);
                *static_cast<bool*>(is_configured) = true;
            }};
        surface_ = own(wl_compositor_create_surface(compositor_));
        xdg_surface* const role = own(xdg_wm_base_get_xdg_surface(shell_, surface_));
        xdg_surface_add_listener(role, &kListener, &is_configured_);
        own(xdg_surface_get_toplevel(role));
        commit_and_wait_for(is_configured_);
        return window_ = wl_egl_window_create(surface_, side, side);
    }

    void resize(int side) override { wl_egl_window_resize(window_, side, side, 0, 0); }

    std::optional<std::vector<Pixel>> shown() override {
        static constexpr wl_callback_listener kListener{
            [](void* is_done, wl_callback*, std::uint32_t) {
                *static_cast<bool*>(is_done) = true;
            }};
        // The first answer says that the frame's composition has begun, and the second that it is
        // over.
        for (int i = 0; i < 2; ++i) {
            bool is_done = false;
            wl_callback_add_listener(own(wl_surface_frame(surface_)), &kListener, &is_done);
            commit_and_wait_for(is_done);
        }
        return std::nullopt;
    }

    std::optional<int> attached_side() override {
        int width = 0;
        int height = 0;
        wl_egl_window_get_attached_size(window_, &width, &height);
        EXPECT_EQ(width, height);
        return width;
    }

private:
    template <typename T>
    T* own(T* object) {
        proxies_.push_back(reinterpret_cast<wl_proxy*>(object));
        return object;
    }

    void bind(wl_registry* registry, std::uint32_t name, std::string_view interface) {
        if (interface == wl_compositor_interface.name) {
            compositor_ = static_cast<wl_compositor*>(
                own(wl_registry_bind(registry, name, &wl_compositor_interface, 4)));
        } else if (interface == xdg_wm_base_interface.name) {
            shell_ = static_cast<xdg_wm_base*>(
                own(wl_registry_bind(registry, name, &xdg_wm_base_interface, 1)));
        }
    }

    void commit_and_wait_for(const bool& has_happened) {
        wl_surface_commit(surface_);
        do {
            required(wl_display_dispatch(display_) >= 0, "wl_display_dispatch");
        } while (!has_happened);
    }

    wl_display* display_ = required(wl_display_connect(nullptr), "wl_display_connect");
    std::vector<wl_proxy*> proxies_;
    wl_compositor* compositor_ = nullptr;
    xdg_wm_base* shell_ = nullptr;
    wl_surface* surface_ = nullptr;
    wl_egl_window* window_ = nullptr;
    bool is_configured_ = false;
};

/// The window's consumer takes a frame only when it is asked what is shown.
class AndroidDesktop final : public Desktop {
public:
    EGLDisplay initialize() override { return android_display(); }

    void* open_window(int side) override {
        consumer_ = window::createWindow(
            {side, side, HAL_PIXEL_FORMAT_RGBA_8888, GRALLOC_USAGE_SW_READ_OFTEN});
        return consumer_->window();
    }

    void resize(int side) override { consumer_->resize(side, side); }

    std::optional<std::vector<Pixel>> shown() override {
        while (const std::optional<window::Frame> frame = consumer_->acquire()) {
            read(*frame->buffer, frame->fence);
            consumer_->release(frame->buffer, -1);
        }
        return last_frame_;
    }

private:
    void read(const ANativeWindowBuffer& buffer, int fence) {
        const hw_module_t* module = nullptr;
        required(hw_get_module(GRALLOC_HARDWARE_MODULE_ID, &module) == 0, "hw_get_module");
        const auto* const gralloc = reinterpret_cast<const gralloc_module_t*>(module);
        void* bits = nullptr;
        required(gralloc->lockAsync(gralloc, buffer.handle, GRALLOC_USAGE_SW_READ_OFTEN, 0, 0,
                                    buffer.width, buffer.height, &bits, fence) == 0,
                 "gralloc's lock");
        last_frame_.clear();
        for (int y = 0; y < buffer.height; ++y) {
            const Pixel* const row = static_cast<const Pixel*>(bits) + y * buffer.stride;
            last_frame_.insert(last_frame_.end(), row, row + buffer.width);
        }
        gralloc->unlock(gralloc, buffer.handle);
    }

    std::unique_ptr<window::Consumer> consumer_;
    std::vector<Pixel> last_frame_;
};

template <typename Kind>
std::unique_ptr<Desktop> connect() {
    return std::make_unique<Kind>();
}

}  // namespace

constexpr Platform kXlib{"Xlib", connect<XlibDesktop>};
constexpr Platform kXcb{"Xcb", connect<XcbDesktop>};
constexpr Platform kWayland{"Wayland", connect<WaylandDesktop>};
constexpr Platform kAndroid{"Android", connect<AndroidDesktop>, true};

Easel::Easel(EGLDisplay on, void* window) : display(on) {
    EGLConfig config =
        choose_config(display, {EGL_SURFACE_TYPE, EGL_WINDOW_BIT, EGL_ALPHA_SIZE, 0});
    surface = required_of_egl(eglCreatePlatformWindowSurface(display, config, window, nullptr),
                              "eglCreatePlatformWindowSurface");
    const Attributes version = terminated({EGL_CONTEXT_MAJOR_VERSION, 3});
    context = required_of_egl(eglCreateContext(display, config, EGL_NO_CONTEXT, version.data()),
                              "eglCreateContext");
    required_of_egl(eglMakeCurrent(display, surface, surface, context), "eglMakeCurrent");
}

std::pair<EGLint, EGLint> Easel::size() const {
    std::pair<EGLint, EGLint> size;
    eglQuerySurface(display, surface, EGL_WIDTH, &size.first);
    eglQuerySurface(display, surface, EGL_HEIGHT, &size.second);
    return size;
}

Studio::~Studio() {
    eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglTerminate(display);
}

void fill_square(int x, int y, int side, Pixel colour) {
    glEnable(GL_SCISSOR_TEST);
    glScissor(x, y, side, side);
    clear_to(colour);
    glDisable(GL_SCISSOR_TEST);
}

int count_of(Pixel colour, const std::vector<Pixel>& pixels) {
    return std::count(pixels.begin(), pixels.end(), colour);
}

void expect_to_show(Desktop& desktop, const Easel& easel, int side, Pixel colour) {
    EXPECT_EQ(count_of(colour, read_pixels(side, side)), side * side) << "in the back buffer";
    EXPECT_EQ(glGetError(), GL_NO_ERROR);
    required_of_egl(easel.swap(), "eglSwapBuffers");
    eglWaitClient();
    if (const auto shown = desktop.shown()) {
        EXPECT_EQ(count_of(colour, *shown), side * side) << "in the window";
    }
    EXPECT_EQ(desktop.attached_side().value_or(side), side);
    EXPECT_EQ(easel.size(), std::pair(side, side));
}

}  // namespace goldpipe::test
