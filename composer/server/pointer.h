// The pointer: what it is on, and whatever holds it.
#pragma once

#include <set>

#include "composer/server/cursor.h"
#include "composer/server/devices.h"
#include "composer/server/scene.h"

namespace goldpipe::compositor {

class Pointer {
public:
    /// It has the pointer until the buttons are let go.
    struct Drag {
        std::function<void(Point)> on_move;
        std::function<void()> on_end;
    };

    /// An open menu, which has to hear of a click on another client, or on nothing. It is told by
    /// `dismiss`, or else its `view` gets the click.
    struct Menu {
        const wl_client* client;
        std::function<void()> dismiss;
        std::weak_ptr<View> view;
    };

    /// A client's wish to keep the pointer on a surface, which is granted while the client has the
    /// keyboard and the user has not taken the pointer back.
    struct Constraint {
        std::weak_ptr<Surface> surface;
        bool is_lock = false;  ///< The pointer stays where it is, and only its motion is told.
        Area area;
        std::optional<Point> hint;  ///< Where on the surface it is to be when the lock ends.
        std::function<void(bool)> on_change;
    };

    explicit Pointer(Composer& composer) : cursor(composer), composer_(composer) {}

    /// A wl_pointer.
    void add(const std::shared_ptr<Resource>& device);

    void move_to(Point position);
    void move_by(Point distance);
    void leave();
    void press(std::uint32_t button, bool is_down);
    void scroll(Point notches);
    /// The user has taken it back from a constraint.
    void release();
    /// After the scene, the keyboard's focus or a constraint has changed.
    void aim(bool has_moved = false);

    /// False unless a button is down on a surface of the client's, or with a null one on a view
    /// that takes its own input.
    bool start_drag(const wl_client* client, Drag drag);
    /// For a finger, which from now on stands for the pointer with this button down.
    void start_drag_at(Point position, std::uint32_t button, const wl_client* client, Drag drag);
    /// Whether the client may choose the cursor.
    [[nodiscard]] bool is_with(const wl_client* client) const;
    /// Whether a click would reach anything.
    [[nodiscard]] bool is_heard() const;
    [[nodiscard]] bool is_pressed() const { return !buttons_.empty(); }
    [[nodiscard]] Point position() const { return position_; }

    Cursor cursor;
    std::vector<std::weak_ptr<Menu>> menus;
    std::vector<std::weak_ptr<Constraint>> constraints;
    Devices relative_devices;  ///< Each is a zwp_relative_pointer_v1.

private:
    [[nodiscard]] std::optional<Placed> target();
    [[nodiscard]] std::optional<Placed> current();
    void turn_to(const std::optional<Placed>& placed);
    void constrain(const std::optional<Placed>& placed);
    void end_constraint();
    void send_relative(Point distance);
    void tell_view(wire::InputEvent event);
    template <typename Event, typename... Arguments>
    void tell(Event event, Arguments... arguments);

    Composer& composer_;
    Devices devices_;
    Point position_;
    std::optional<Point> host_position_;  ///< None while it is off the display.
    Point local_;                         ///< Where its surface or view last knew it to be.
    std::weak_ptr<Surface> surface_;      ///< Empty on a view that takes its own input.
    std::weak_ptr<View> view_;
    std::set<std::uint32_t> buttons_;
    std::optional<Drag> drag_;
    const wl_client* dragger_ = nullptr;
    std::shared_ptr<Constraint> constraint_;  ///< The one in force.
    bool is_released_ = false;
};

}  // namespace goldpipe::compositor
