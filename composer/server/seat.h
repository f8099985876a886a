// The keyboard and the pointer, and which surface has each.
#pragma once

#include <set>

#include "composer/server/keymap.h"
#include "composer/server/scene.h"

namespace goldpipe::compositor {

class Seat {
public:
    explicit Seat(Composer& composer) : composer_(composer) {}

    void handle(const wire::InputEvent& event);
    /// After the scene has changed.
    void refocus();

    void add_pointer(const std::shared_ptr<Resource>& pointer);
    void add_keyboard(const std::shared_ptr<Resource>& keyboard);

    /// Until the buttons are let go, `on_drag` gets the pointer's distance from where it is now,
    /// and at the end `is_over`. Nothing happens unless `client` has the pointer, with a button
    /// down.
    using Drag = std::function<void(int x, int y, bool is_over)>;
    void start_drag(const wl_client* client, Drag on_drag);

    [[nodiscard]] wl_client* keyboard_client() const;

    /// A popup that is to close when another client, or nothing, is clicked.
    struct Grab {
        const wl_client* client;
        std::function<void()> dismiss;
    };
    std::vector<std::weak_ptr<Grab>> grabs;

    /// The clipboard: its wl_data_source, and the wl_data_devices that are told of it.
    std::weak_ptr<Resource> selection;
    std::vector<std::weak_ptr<Resource>> data_devices;
    std::function<void()> offer_selection;

private:
    /// Calls `tell(device)` for those that are of the same client as `surface`.
    template <typename Tell>
    static void for_each(std::vector<std::weak_ptr<Resource>>& devices, const Surface* surface,
                         Tell tell);
    template <typename Event, typename... Arguments>
    void tell_pointers(Event event, Arguments... arguments);

    void aim(bool has_moved);
    void press_button(std::uint32_t button, bool is_pressed);
    void press_key(std::uint32_t key, bool is_pressed);
    void enter(const Resource& keyboard, const Surface& surface);
    void send_modifiers(const Resource& keyboard);
    std::uint32_t serial();

    Composer& composer_;
    std::vector<std::weak_ptr<Resource>> pointers_;
    std::vector<std::weak_ptr<Resource>> keyboards_;
    std::optional<Keymap> keymap_;  ///< None until a client wants a keyboard.
    std::optional<Point> position_;
    std::weak_ptr<Surface> pointed_;
    std::weak_ptr<View> pointed_view_;
    std::weak_ptr<View> focused_;
    std::set<std::uint32_t> buttons_;
    std::vector<std::uint32_t> keys_;
    Drag drag_;
    Point drag_start_;
};

void offer_seat(wl_display* display, Composer& composer);

}  // namespace goldpipe::compositor
