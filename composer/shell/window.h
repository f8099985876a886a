// A window that the user can move, resize and close, whether it is Wayland's or X11's.
#pragma once

#include "composer/server/scene.h"
#include "composer/shell/window_frame.h"

namespace goldpipe::compositor {

/// Sizes here are in the window's own units, and places in the display's pixels. Both leave out the
/// frame.
class Window : public ScreenObserver {
public:
    struct State {
        bool is_maximised = false;
        bool is_fullscreen = false;
        bool is_active = false;
        bool is_resizing = false;
    };

    /// What the client will take. A side of zero is no limit.
    struct Limits {
        Extent least;
        Extent most;
        Extent base;  ///< A size is this, and a whole number of steps.
        Extent step;
    };

    /// The units of one that `is_scaled` grow with the display's scale. Any other's are pixels.
    Window(Composer& composer, bool is_scaled);
    Window(const Window&) = delete;
    Window& operator=(const Window&) = delete;
    ~Window() override;

    void set_title(std::string_view title);
    void set_framed(bool is_framed);
    void set_limits(const Limits& limits);
    /// False if that would make it its own ancestor.
    bool set_parent(const Window* parent);
    void set_maximised(bool is_maximised);
    void set_fullscreen(bool is_fullscreen);
    /// Raises it, and gives it the keyboard.
    void activate();
    /// Moves it with the pointer, or with `edges` resizes it, if the user is pressing on it.
    void start_drag(const wl_client* client, std::uint32_t edges);

    [[nodiscard]] const State& state() const { return state_; }

    const std::shared_ptr<View> view = std::make_shared<View>();

protected:
    /// The client is to take on the state, and this size. A size of zero is its own to choose.
    virtual void propose(Extent size) = 0;
    /// It is now at this place.
    virtual void arranged(const Rect& /*place*/) {}
    virtual void ask_to_close() = 0;

    /// Gives it a place: at `corner` if that is given, or else over its parent or where there is
    /// room.
    void place(Extent size, std::optional<Point> corner = std::nullopt);
    /// Its client has given it this size. That `is_answer` unless a proposal is still on its way.
    void resize(Extent size, bool is_answer);
    void move_to(Point corner);
    void propose_again();

    [[nodiscard]] bool fills_screen() const { return state_.is_maximised || state_.is_fullscreen; }
    /// Of its title bar, in pixels, if it has one when it is not fullscreen.
    [[nodiscard]] int bar_height() const;
    /// The nearest size to this that the client will take.
    [[nodiscard]] Extent limited(Extent size) const;

    void screen_changed() override;

private:
    void set_filling(bool State::*flag, bool is_set);
    void follow(const Rect& from, Point distance);
    void keep_in(const Rect& area);
    void arrange();
    /// What it is to fill, if it is to fill the screen.
    [[nodiscard]] Rect room() const;
    [[nodiscard]] Extent in_pixels(Extent size) const;
    [[nodiscard]] Extent in_units(const Rect& place) const;
    [[nodiscard]] bool is_resizable() const;

    Composer& composer_;
    const bool is_scaled_;
    WindowFrame frame_;
    const std::shared_ptr<View> backdrop_ = std::make_shared<View>();
    Limits limits_;
    State state_;
    bool is_framed_ = false;
    bool is_placed_ = false;
    Extent size_;
    Rect place_;     ///< When it does not fill the screen.
    Extent wanted_;  ///< Likewise. Zero until the composer has had a say in its size.
    std::uint32_t dragged_edges_ = 0;  ///< The opposite ones stay where they are.
};

}  // namespace goldpipe::compositor
