// Where surfaces are on the display.
#pragma once

#include "composer/server/surface.h"

namespace goldpipe::compositor {

/// A layer or a window: a surface with its subsurfaces, or a colour.
struct View {
    std::weak_ptr<Surface> surface;
    std::optional<std::array<std::uint8_t, 4>> colour;
    std::string token;  ///< A layer's.
    bool is_visible = false;
    bool is_window = false;  ///< It takes the keyboard when it is on top, and a click raises it.
    int z = 0;
    int x = 0;  ///< Of its window's corner.
    int y = 0;
    Rect crop;  ///< Of the surface. Empty for the whole.
    Transform transform = Transform::kNone;
    Extent size;  ///< Zero for the natural one.
    std::uint8_t alpha = 255;
    wire::Blend blend = wire::Blend::kPremultiplied;
    std::function<void(bool)> on_focus;
};

struct Placed {
    wire::Layer layer;                 ///< With no key.
    std::shared_ptr<Surface> surface;  ///< Null for a colour.
    std::shared_ptr<View> view;

    /// From the display's coordinates to the surface's.
    [[nodiscard]] Point locate(Point point) const;
    [[nodiscard]] bool takes_input_at(Point point) const;
};

/// A client's object that hears of each frame, and of each new mode.
class ScreenObserver {
public:
    virtual ~ScreenObserver() = default;
    virtual void showing(std::span<const Placed> /*scene*/) {}
    virtual void screen_changed() = 0;
};

class Scene {
public:
    /// Adds it, or moves it above the others of its z. It is there for as long as it lives.
    void raise(const std::shared_ptr<View>& view);
    /// From the bottom up.
    std::vector<std::shared_ptr<View>> views();
    /// All that can be seen, from the bottom up.
    std::vector<Placed> flatten();
    /// For a new window: the middle, or else the corner or side where it hides least of the others.
    Rect find_room(Extent size, Extent screen);

private:
    std::vector<std::weak_ptr<View>> views_;
};

}  // namespace goldpipe::compositor
