#include "composer/server/seat.h"

#include "composer/server/composer.h"

namespace goldpipe::compositor {
namespace {

constexpr double kScrollForANotch = 10;
constexpr int kRepeatsASecond = 30;
constexpr int kRepeatDelayMilliseconds = 400;

/// The host's window shows its own cursor.
struct Pointer : Resource {
    static constexpr const wl_interface* kInterface = &wl_pointer_interface;
    static constexpr struct wl_pointer_interface kRequests { ignored, on<&Pointer::destroy> };
    using Resource::Resource;
};

struct Keyboard : Resource {
    static constexpr const wl_interface* kInterface = &wl_keyboard_interface;
    static constexpr struct wl_keyboard_interface kRequests { on<&Keyboard::destroy> };
    using Resource::Resource;
};

class SeatResource : public Resource {
public:
    static constexpr const wl_interface* kInterface = &wl_seat_interface;
    using Resource::Resource;

    void get_pointer(std::uint32_t id) { composer.seat.add_pointer(create_child<Pointer>(id)); }
    void get_keyboard(std::uint32_t id) { composer.seat.add_keyboard(create_child<Keyboard>(id)); }
    void get_touch(std::uint32_t /*id*/) {
        throw Violation{WL_SEAT_ERROR_MISSING_CAPABILITY, "the seat has no touch screen"};
    }

    static constexpr struct wl_seat_interface kRequests {
        on<&SeatResource::get_pointer>, on<&SeatResource::get_keyboard>,
            on<&SeatResource::get_touch>, on<&SeatResource::destroy>
    };

private:
    void created() override {
        send(wl_seat_send_capabilities, WL_SEAT_CAPABILITY_POINTER | WL_SEAT_CAPABILITY_KEYBOARD);
        send_since(WL_SEAT_NAME_SINCE_VERSION, wl_seat_send_name, "seat0");
    }
};

std::shared_ptr<Surface> surface_of(const std::weak_ptr<View>& view) {
    return view.expired() ? nullptr : view.lock()->surface.lock();
}

}  // namespace

void offer_seat(wl_display* display, Composer& composer) {
    add_global<SeatResource>(display, composer, 5);
}

std::uint32_t Seat::serial() {
    return wl_display_next_serial(composer_.wayland);
}

template <typename Tell>
void Seat::for_each(std::vector<std::weak_ptr<Resource>>& devices, const Surface* surface,
                    Tell tell) {
    if (surface == nullptr || surface->get() == nullptr) return;
    for (const std::shared_ptr<Resource>& device : living(devices)) {
        if (device->client() == surface->client()) tell(*device);
    }
}

template <typename Event, typename... Arguments>
void Seat::tell_pointers(Event event, Arguments... arguments) {
    for_each(pointers_, pointed_.lock().get(), [&](const Resource& pointer) {
        pointer.send(event, arguments...);
        pointer.send_since(WL_POINTER_FRAME_SINCE_VERSION, wl_pointer_send_frame);
    });
}

void Seat::add_pointer(const std::shared_ptr<Resource>& pointer) {
    pointers_.push_back(pointer);
    const std::shared_ptr<Surface> pointed = pointed_.lock();
    if (!pointed || pointed->client() != pointer->client()) return;
    pointed_.reset();  // So that it is entered again.
    aim(false);
}

void Seat::add_keyboard(const std::shared_ptr<Resource>& keyboard) {
    if (!keymap_) keymap_.emplace();
    keyboards_.push_back(keyboard);
    keyboard->send(wl_keyboard_send_keymap, WL_KEYBOARD_KEYMAP_FORMAT_XKB_V1, keymap_->file.get(),
                   keymap_->size);
    keyboard->send_since(WL_KEYBOARD_REPEAT_INFO_SINCE_VERSION, wl_keyboard_send_repeat_info,
                         kRepeatsASecond, kRepeatDelayMilliseconds);
    if (keyboard->client() == keyboard_client()) enter(*keyboard, *surface_of(focused_));
}

wl_client* Seat::keyboard_client() const {
    const std::shared_ptr<Surface> surface = surface_of(focused_);
    return surface ? surface->client() : nullptr;
}

void Seat::handle(const wire::InputEvent& event) {
    using Kind = wire::InputEvent::Kind;
    switch (event.kind) {
    case Kind::kKey: return press_key(event.code, event.is_pressed != 0);
    case Kind::kButton: return press_button(event.code, event.is_pressed != 0);
    case Kind::kMotion: position_ = {event.x, event.y}; return aim(true);
    case Kind::kDisplay: return;
    case Kind::kLeave:
        if (buttons_.empty()) position_.reset();
        return aim(false);
    case Kind::kScroll:
        for (const auto& [axis, notches] : {std::pair(WL_POINTER_AXIS_HORIZONTAL_SCROLL, event.x),
                                            std::pair(WL_POINTER_AXIS_VERTICAL_SCROLL, event.y)}) {
            if (notches == 0) continue;
            tell_pointers(wl_pointer_send_axis, milliseconds_now(), axis,
                          wl_fixed_from_double(notches * kScrollForANotch));
        }
        return;
    default: return;
    }
}

void Seat::aim(bool has_moved) {
    if (drag_) {
        if (has_moved) drag_(position_->x - drag_start_.x, position_->y - drag_start_.y, false);
        return;
    }
    // While a button is down, the pointer stays with the surface on which it was pressed.
    const std::shared_ptr<Surface> before = pointed_.lock();
    Placed target;
    for (const Placed& each : position_ ? composer_.scene.flatten() : std::vector<Placed>()) {
        const bool is_hit = each.takes_input_at(*position_);
        if (buttons_.empty() ? is_hit : before && each.surface == before) target = each;
    }
    if (before && target.surface != before)
        tell_pointers(wl_pointer_send_leave, serial(), before->get());
    pointed_ = target.surface;
    pointed_view_ = target.view;
    if (!target.surface) return;

    const Point at = target.locate(*position_);
    const wl_fixed_t x = wl_fixed_from_double(at.x);
    const wl_fixed_t y = wl_fixed_from_double(at.y);
    if (target.surface != before) {
        tell_pointers(wl_pointer_send_enter, serial(), target.surface->get(), x, y);
    } else if (has_moved) {
        tell_pointers(wl_pointer_send_motion, milliseconds_now(), x, y);
    }
}

void Seat::press_button(std::uint32_t button, bool is_pressed) {
    if (is_pressed ? !buttons_.insert(button).second : buttons_.erase(button) == 0) return;
    if (is_pressed) {
        const std::shared_ptr<Surface> pointed = pointed_.lock();
        const std::vector<std::shared_ptr<Grab>> held = living(grabs);
        std::for_each(held.rbegin(), held.rend(), [&](const std::shared_ptr<Grab>& grab) {
            if (!pointed || pointed->client() != grab->client) grab->dismiss();
        });
        const std::shared_ptr<View> view = pointed_view_.lock();
        if (view && view->is_window && view != focused_.lock()) {
            composer_.scene.raise(view);
            composer_.redraw();
            refocus();
        }
    }
    tell_pointers(wl_pointer_send_button, serial(), milliseconds_now(), button, is_pressed);
    if (!buttons_.empty()) return;
    if (const Drag drag = std::exchange(drag_, {})) {
        drag(position_->x - drag_start_.x, position_->y - drag_start_.y, true);
    }
    aim(false);
}

void Seat::start_drag(const wl_client* client, Drag on_drag) {
    const std::shared_ptr<Surface> pointed = pointed_.lock();
    if (buttons_.empty() || !pointed || pointed->client() != client) return;
    tell_pointers(wl_pointer_send_leave, serial(), pointed->get());
    pointed_.reset();
    drag_ = std::move(on_drag);
    drag_start_ = *position_;
}

void Seat::press_key(std::uint32_t key, bool is_pressed) {
    if (is_pressed == (std::ranges::count(keys_, key) != 0)) return;
    is_pressed ? keys_.push_back(key) : static_cast<void>(std::erase(keys_, key));
    const bool has_new_modifiers = keymap_ && keymap_->update(key, is_pressed);
    for_each(keyboards_, surface_of(focused_).get(), [&](const Resource& keyboard) {
        keyboard.send(wl_keyboard_send_key, serial(), milliseconds_now(), key, is_pressed);
        if (has_new_modifiers) send_modifiers(keyboard);
    });
}

void Seat::send_modifiers(const Resource& keyboard) {
    const auto [pressed, latched, locked, group] = keymap_->modifiers();
    keyboard.send(wl_keyboard_send_modifiers, serial(), pressed, latched, locked, group);
}

void Seat::enter(const Resource& keyboard, const Surface& surface) {
    wl_array keys{std::span(keys_).size_bytes(), 0, keys_.data()};
    keyboard.send(wl_keyboard_send_enter, serial(), surface.get(), &keys);
    send_modifiers(keyboard);
}

void Seat::refocus() {
    aim(false);
    std::shared_ptr<View> top;
    for (const std::shared_ptr<View>& view : composer_.scene.views()) {
        if (view->is_window && view->is_visible && !view->surface.expired()) top = view;
    }
    const std::shared_ptr<View> before = focused_.lock();
    if (top == before) return;

    const std::shared_ptr<Surface> left = surface_of(before);
    for_each(keyboards_, left.get(), [&](const Resource& keyboard) {
        keyboard.send(wl_keyboard_send_leave, serial(), left->get());
    });
    if (before) before->on_focus(false);
    focused_ = top;
    if (!top) return;
    top->on_focus(true);
    if (offer_selection) offer_selection();
    const std::shared_ptr<Surface> entered = surface_of(top);
    for_each(keyboards_, entered.get(),
             [&](const Resource& keyboard) { enter(keyboard, *entered); });
}

}  // namespace goldpipe::compositor
