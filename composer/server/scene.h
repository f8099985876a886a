// Where things are on the display. Positions here are in the display's pixels.
#pragma once

#include "composer/server/surface.h"

namespace goldpipe::compositor {

/// A layer, a window or a part of a window's frame. It shows a colour, a picture, or a surface with
/// its subsurfaces.
struct View {
    /// Of its window, which leaves out a surface's shadows.
    [[nodiscard]] Point corner() const;
    [[nodiscard]] bool descends_from(const View& ancestor) const;

    std::optional<std::array<std::uint8_t, 4>> colour;
    std::weak_ptr<Content> picture;  ///< Of exactly `size`.
    std::weak_ptr<Surface> surface;
    /// It is shown in place of `surface`, which still takes the input, over all of `size`.
    std::shared_ptr<Surface> cover;
    std::vector<std::shared_ptr<View>> parts;  ///< They lie just below it.
    std::weak_ptr<View> parent;                ///< It stays above that.
    std::string token;                         ///< A layer's.
    std::string title;                         ///< A window's.
    std::uint32_t id = 0;                      ///< Zero until it has been reported to the host.
    pid_t x11_process = 0;                     ///< As an X11 window's program has given it.

    bool is_visible = false;
    bool is_window = false;      ///< A click raises it.
    bool floats = false;         ///< Above the others of its z.
    bool is_intangible = false;  ///< Input goes through it.
    bool moves_with_parent = false;
    int z = 0;
    int x = 0;  ///< Of its corner: from its parent's if it moves with that.
    int y = 0;
    double scale = 1;  ///< The display's pixels to one unit of its surfaces.
    Rect crop;         ///< Of the surface. Empty for the whole.
    Transform transform = Transform::kNone;
    Extent size;  ///< Zero for the natural one.
    std::uint8_t alpha = 255;
    wire::Blend blend = wire::Blend::kPremultiplied;

    /// Of the visible views that take keys, the last to be activated has the keyboard.
    bool takes_keys = false;
    std::uint64_t activation = 0;
    std::function<void(bool)> on_focus;
    /// If it has this, it gets its input here, at its own coordinates, and its surface gets none.
    std::function<void(const wire::InputEvent&)> on_input;
    wl_client* input_client = nullptr;  ///< To which `on_input` passes it on, if to any.
    wire::Cursor::Shape cursor = wire::Cursor::Shape::kArrow;  ///< For such a view.
};

struct Placed {
    /// From the display's coordinates to the surface's or the view's.
    [[nodiscard]] Point locate(Point point) const;
    /// The other way.
    [[nodiscard]] Point on_display(Point point) const;
    [[nodiscard]] Rect on_display(const Rect& rect) const;
    [[nodiscard]] bool takes_input_at(Point point) const;
    /// Where it hides whatever is below.
    [[nodiscard]] Area opaque_area() const;

    wire::Layer layer;                 ///< With no key. Its alpha is 0 if it only takes input.
    std::shared_ptr<Content> content;  ///< Null for a colour.
    std::shared_ptr<Surface> surface;
    std::shared_ptr<View> view;
    Rect part;  ///< Of the surface or the view: what fills the destination, after `turn`.
    Transform turn = Transform::kNone;
};

/// Hears of each frame, and of each new mode.
class ScreenObserver {
public:
    virtual ~ScreenObserver() = default;
    /// The last chance to change the scene for this frame.
    virtual void arranging() {}
    virtual void showing(std::span<const Placed> /*scene*/) {}
    virtual void screen_changed() = 0;
};

class Scene {
public:
    /// Puts it above the others of its z. It is there for as long as it lives.
    void add(const std::shared_ptr<View>& view);
    /// The same, but its ancestors and their descendants come up with it.
    void raise(const std::shared_ptr<View>& view);
    /// Gives the keyboard to it, or to its nearest ancestor that takes keys, and raises a window.
    void activate(std::shared_ptr<View> view);
    /// From the bottom up.
    std::vector<std::shared_ptr<View>> views();
    /// All that is visible, from the bottom up, whether or not something else hides it.
    std::vector<Placed> flatten();
    /// What takes the input at this point.
    std::optional<Placed> hit(Point point);
    /// Where this surface is, or this view if there is no surface.
    std::optional<Placed> find(const Surface* surface, const View* view = nullptr);
    /// For a new window: the middle, or else the corner or side where it hides least of the others.
    Rect find_room(Extent size, Extent screen);

private:
    std::vector<std::weak_ptr<View>> views_;
    std::uint64_t activations_ = 0;
};

}  // namespace goldpipe::compositor
