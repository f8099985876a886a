// A surface whose swaps appear in a window. A frame has the size that the window has when the frame
// begins: at the first call that touches the back buffer, asks for its age, or swaps it.
#pragma once

#include <mutex>

#include "guest_encoder/egl/surface.h"

namespace goldpipe::guest::egl {

class WindowSurface : public Surface {
public:
    static constexpr EGLint kBadNative = EGL_BAD_NATIVE_WINDOW;

    std::optional<EGLint> query(EGLint name) override;
    void set_damage_region() override;
    void recover() override;
    void prepare() override;
    void begin_frame() override;
    void swap_buffers(Context& context, const Rect& damage) override;
    void prepare_front(Context& context) override;
    void show_front(Context& context) override;
    /// It never waits for a thread that is using the window.
    void destroyed() override;

    const NativeId native;

protected:
    /// One thread's use of the window, which may wait for it. Whoever has the last turn before
    /// the surface is destroyed, or the first after, lets the window go.
    class Turn {
    public:
        explicit Turn(WindowSurface& surface) : surface_(surface) { surface.mutex_.lock(); }
        Turn(const Turn&) = delete;
        Turn& operator=(const Turn&) = delete;
        ~Turn() {
            surface_.mutex_.unlock();
            surface_.let_go_if_destroyed();
        }

        /// Whether there still is a window.
        explicit operator bool() const { return !surface_.is_destroyed_; }

    private:
        WindowSurface& surface_;
    };

    WindowSurface(const Config& surface_config, const Attributes& attributes, NativeId window)
        : Surface(surface_config, attributes, EGL_WINDOW_BIT), native(window) {}

    /// The last step of a constructor.
    void create_for_window();

    // These are called in a turn, and never after let_go().
    /// The size that a frame would have if it began now. Empty if the window has gone.
    virtual std::optional<wire::Extent> measure() = 0;
    /// Sends the swap.
    virtual void present(Context& context, const Rect& damage) = 0;
    /// The same for the front buffer, or the only one. Not every window system can show it.
    virtual void present_front(Context& /*context*/) {}
    /// The last frame's BGRA pixels, from the bottom row up. Empty if they are not to be had.
    virtual std::vector<std::uint32_t> fetch_last_frame() { return {}; }
    /// Drops what it holds of a host that has gone.
    virtual void forget_host() = 0;
    /// The program has destroyed the surface, and may now destroy the window.
    virtual void let_go() = 0;

    /// The same, but during another thread's turn. It ends a wait of that thread's, if it can.
    virtual void interrupt() {}

private:
    /// False if it is another thread's turn.
    bool let_go_if_destroyed();
    /// Unless the frame has begun. False if the window has gone.
    bool follow_window();

    std::atomic<bool> is_destroyed_ = false;
    /// Guards all that follows. While the surface is current, no other thread waits for it.
    std::mutex mutex_;
    bool has_let_go_ = false;
    bool holds_last_frame_ = false;
    bool has_front_ = false;
    /// What has happened since the last swap.
    struct {
        bool has_begun = false;
        bool is_too_small = false;  ///< The host had no memory for the window's size.
        bool has_told_age = false;
        bool has_damage_region = false;
    } frame_;
};

}  // namespace goldpipe::guest::egl
