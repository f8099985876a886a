// A program's connection to a window system, with one window, behind one interface for them all.
#pragma once

#include <memory>
#include <optional>
#include <ostream>
#include <utility>

#include "tests/support/canvas.h"

namespace goldpipe::test {

/// Its window is square. Nothing here calls EGL but initialize().
class Desktop {
public:
    Desktop() = default;
    Desktop(const Desktop&) = delete;
    Desktop& operator=(const Desktop&) = delete;
    virtual ~Desktop() = default;

    virtual EGLDisplay initialize() = 0;
    /// Returns what eglCreatePlatformWindowSurface takes.
    virtual void* open_window(int side) = 0;
    /// The window system has the new size when this returns.
    virtual void resize(int side) = 0;
    /// The window's pixels after a swap, from the top. A Wayland program cannot read them, so there
    /// this only waits until they have been composed.
    virtual std::optional<std::vector<Pixel>> shown() = 0;
    /// The width of the last frame that was swapped, where the window system tells it.
    virtual std::optional<int> attached_side() { return std::nullopt; }
};

/// All of its requests are made through the library that the platform names.
class XDesktop : public Desktop {
public:
    [[nodiscard]] virtual std::uint32_t window_id() const = 0;
    /// Takes another client's window in place of opening one.
    virtual void* adopt_window(std::uint32_t id) = 0;
    /// Fills a square at the top left with white.
    virtual void fill_corner(int side) = 0;
    virtual void grab_server() = 0;
    virtual void disconnect() = 0;
};

struct Platform {
    const char* name;
    std::unique_ptr<Desktop> (*connect)();
    bool is_goldpipe_only = false;

    friend void PrintTo(const Platform& platform, std::ostream* text) { *text << platform.name; }
};
extern const Platform kXlib;
extern const Platform kXcb;
extern const Platform kWayland;
extern const Platform kAndroid;

/// A context on a window, which is current from the start. Both last until eglTerminate.
class Easel {
public:
    Easel(EGLDisplay on, void* window);

    [[nodiscard]] bool swap() const { return eglSwapBuffers(display, surface); }
    [[nodiscard]] std::pair<EGLint, EGLint> size() const;

    EGLDisplay display;
    EGLSurface surface;
    EGLContext context;
};

/// Initializes EGL on a desktop, and terminates it before the connection closes.
class Studio {
public:
    explicit Studio(std::unique_ptr<Desktop> connected)
        : desktop(std::move(connected)), display(desktop->initialize()) {}
    Studio(const Studio&) = delete;
    Studio& operator=(const Studio&) = delete;
    ~Studio();

    [[nodiscard]] Easel open(int side) const { return {display, desktop->open_window(side)}; }

    const std::unique_ptr<Desktop> desktop;
    EGLDisplay display;
};

/// Clears a square, whose place is counted from the bottom left.
void fill_square(int x, int y, int side, Pixel colour);
int count_of(Pixel colour, const std::vector<Pixel>& pixels);
/// Checks that the frame being drawn is all of one colour and size, swaps, and checks the window.
void expect_to_show(Desktop& desktop, const Easel& easel, int side, Pixel colour);

}  // namespace goldpipe::test
