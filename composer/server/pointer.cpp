#include "composer/server/pointer.h"

#include <cmath>

#include "composer/protocol/relative-pointer-server.h"
#include "composer/server/composer.h"

namespace goldpipe::compositor {
namespace {

using Kind = wire::InputEvent::Kind;
using Hold = wire::InputWishes::Pointer;

constexpr double kScrollForANotch = 10;

void end_frame(const Resource& device) {
    device.send_since(WL_POINTER_FRAME_SINCE_VERSION, wl_pointer_send_frame);
}

/// The pixels of the display that a constraint leaves to the pointer.
Area room_of(const Pointer::Constraint& constraint, const Placed& placed) {
    Area room;
    for (const Rect& rect : (constraint.area & placed.surface->shown.settings.input).rects())
        room |= placed.on_display(rect);
    return room;
}

}  // namespace

template <typename Event, typename... Arguments>
void Pointer::tell(Event event, Arguments... arguments) {
    for (const auto& device : devices_.of(surface_.lock().get())) {
        device->send(event, arguments...);
        end_frame(*device);
    }
}

void Pointer::tell_view(wire::InputEvent event) {
    const std::shared_ptr<View> view = view_.lock();
    if (!view || !view->on_input) return;
    if (event.kind != Kind::kScroll) std::tie(event.x, event.y) = std::pair(local_.x, local_.y);
    const auto on_input = view->on_input;
    on_input(event);
    if (event.kind == Kind::kMotion) cursor.set(view->cursor);
}

void Pointer::add(const std::shared_ptr<Resource>& device) {
    devices_.add(device);
    const std::shared_ptr<Surface> surface = surface_.lock();
    if (!surface || surface->client() != device->client()) return;
    device->send(wl_pointer_send_enter, composer_.serial(), surface->get(),
                 wl_fixed_from_double(local_.x), wl_fixed_from_double(local_.y));
    end_frame(*device);
}

bool Pointer::is_with(const wl_client* client) const {
    const std::shared_ptr<Surface> surface = surface_.lock();
    return client == (drag_ ? dragger_ : surface ? surface->client() : nullptr);
}

bool Pointer::is_heard() const {
    return !view_.expired() || drag_ ||
           std::ranges::any_of(menus, [](const auto& menu) { return !menu.expired(); });
}

void Pointer::move_to(Point position) {
    const Point from = std::exchange(host_position_, position).value_or(position);
    send_relative({position.x - from.x, position.y - from.y});
    if (constraint_ && constraint_->is_lock) return;
    if (const std::optional<Placed> placed = constraint_ ? current() : std::nullopt) {
        const Area room = room_of(*constraint_, *placed);
        const Rect bounds = room.bounds();
        position = {std::max<double>(bounds.left, std::min(position.x, bounds.right - 1.0)),
                    std::max<double>(bounds.top, std::min(position.y, bounds.bottom - 1.0))};
        if (!room.contains(position)) return;
    }
    position_ = position;
    aim(true);
}

void Pointer::move_by(Point distance) {
    host_position_ = position_;
    send_relative(distance);
}

void Pointer::send_relative(Point distance) {
    const std::shared_ptr<Surface> surface = surface_.lock();
    if (!surface || distance == Point()) return;
    const double scale = view_.expired() ? 1 : view_.lock()->scale;
    const std::uint64_t time =
        std::chrono::floor<std::chrono::microseconds>(Clock::now().time_since_epoch()).count();
    const auto devices = relative_devices.of(surface.get());
    for (const auto& device : devices) {
        device->send(zwp_relative_pointer_v1_send_relative_motion, time >> 32, time & UINT32_MAX,
                     wl_fixed_from_double(distance.x / scale),
                     wl_fixed_from_double(distance.y / scale), wl_fixed_from_double(distance.x),
                     wl_fixed_from_double(distance.y));
    }
    // Otherwise the motion that follows ends the frame.
    if (devices.empty() || !constraint_) return;
    for (const auto& device : devices_.of(surface.get())) end_frame(*device);
}

void Pointer::leave() {
    if (is_pressed() || constraint_) return;
    host_position_.reset();
    aim();
}

std::optional<Placed> Pointer::current() {
    const std::shared_ptr<View> view = view_.lock();
    if (!view || (surface_.expired() && !view->on_input)) return std::nullopt;
    return composer_.scene.find(surface_.lock().get(), view.get());
}

std::optional<Placed> Pointer::target() {
    // While a button is down, the pointer stays with whatever it was pressed on.
    if (is_pressed() || constraint_) return current();
    if (!host_position_) return std::nullopt;
    std::optional<Placed> hit = composer_.scene.hit(position_);
    const wl_client* const client = hit && hit->surface ? hit->surface->client() : nullptr;
    for (const std::shared_ptr<Menu>& menu : living(menus)) {
        const std::shared_ptr<View> view = menu->view.lock();
        if (view && view->is_visible && menu->client != client && !view->surface.expired())
            hit = composer_.scene.find(view->surface.lock().get());
    }
    return hit;
}

void Pointer::aim(bool has_moved) {
    if (drag_) {
        if (has_moved) drag_->on_move(position_);
        return;
    }
    if (constraint_) constrain(current());
    const std::optional<Placed> placed = target();
    const Point before = std::exchange(local_, placed ? placed->locate(position_) : local_);
    const bool is_new = placed ? placed->view != view_.lock() ||
                                     (!placed->view->on_input && placed->surface != surface_.lock())
                               : !view_.expired();
    if (is_new || !placed) turn_to(placed);
    if (!placed) return;
    if (is_new || has_moved || before != local_) tell_view({Kind::kMotion});
    if (!is_new && (has_moved || before != local_) && !(constraint_ && constraint_->is_lock)) {
        tell(wl_pointer_send_motion, milliseconds_now(), wl_fixed_from_double(local_.x),
             wl_fixed_from_double(local_.y));
    }
    constrain(placed);
}

void Pointer::turn_to(const std::optional<Placed>& placed) {
    if (const auto left = surface_.lock())
        tell(wl_pointer_send_leave, composer_.serial(), left->get());
    tell_view({Kind::kLeave});
    cursor.set(wire::Cursor::Shape::kArrow);
    view_ = placed ? placed->view : nullptr;
    surface_ = placed && !placed->view->on_input ? placed->surface : nullptr;
    if (const auto entered = surface_.lock()) {
        tell(wl_pointer_send_enter, composer_.serial(), entered->get(),
             wl_fixed_from_double(local_.x), wl_fixed_from_double(local_.y));
    }
}

void Pointer::constrain(const std::optional<Placed>& placed) {
    const std::shared_ptr<Surface> surface = placed ? surface_.lock() : nullptr;
    std::shared_ptr<Constraint> wanted;
    if (surface && !is_released_ && surface->client() == composer_.seat.keyboard.client()) {
        for (const std::shared_ptr<Constraint>& each : living(constraints)) {
            if (each->surface.lock() == surface &&
                (each == constraint_ || room_of(*each, *placed).contains(position_)))
                wanted = each;
        }
    }
    if (wanted != constraint_) {
        end_constraint();
        constraint_ = wanted;
        if (wanted) wanted->on_change(true);
    }
    if (!wanted) return;
    wanted->is_lock
        ? composer_.host.hold_pointer(Hold::kLocked)
        : composer_.host.hold_pointer(Hold::kConfined, room_of(*wanted, *placed).bounds());
}

void Pointer::end_constraint() {
    const std::shared_ptr<Constraint> ended = std::move(constraint_);
    if (!ended) return;
    composer_.host.hold_pointer(Hold::kFree);
    if (const std::optional<Placed> placed = ended->is_lock ? current() : std::nullopt) {
        if (ended->hint && placed->part.contains(ended->hint->x, ended->hint->y))
            position_ = placed->on_display(*ended->hint);
        local_ = placed->locate(position_);
        host_position_ = position_;
        composer_.host.move_pointer(position_);
    }
    ended->on_change(false);
}

void Pointer::release() {
    is_released_ = true;
    aim();
}

void Pointer::press(std::uint32_t button, bool is_down) {
    if (is_down ? !buttons_.insert(button).second : buttons_.erase(button) == 0) return;
    if (is_down && !drag_) {
        is_released_ = false;
        const std::vector<std::shared_ptr<Menu>> open = living(menus);
        std::for_each(open.rbegin(), open.rend(), [&](const std::shared_ptr<Menu>& menu) {
            if (menu->dismiss && !is_with(menu->client)) menu->dismiss();
        });
        if (const std::shared_ptr<View> view = view_.lock()) composer_.seat.click(view);
    }
    tell(wl_pointer_send_button, composer_.serial(), milliseconds_now(), button, is_down);
    tell_view({Kind::kButton, button, is_down});
    if (is_pressed()) return;
    if (const std::optional<Drag> drag = std::exchange(drag_, {})) drag->on_end();
    aim();
}

void Pointer::scroll(Point notches) {
    tell_view({.kind = Kind::kScroll,
               .x = static_cast<float>(notches.x),
               .y = static_cast<float>(notches.y)});
    const bool is_wheel = notches.x == std::round(notches.x) && notches.y == std::round(notches.y);
    for (const auto& device : devices_.of(surface_.lock().get())) {
        device->send_since(
            WL_POINTER_AXIS_SOURCE_SINCE_VERSION, wl_pointer_send_axis_source,
            is_wheel ? WL_POINTER_AXIS_SOURCE_WHEEL : WL_POINTER_AXIS_SOURCE_CONTINUOUS);
        for (const auto& [axis, count] : {std::pair(WL_POINTER_AXIS_HORIZONTAL_SCROLL, notches.x),
                                          std::pair(WL_POINTER_AXIS_VERTICAL_SCROLL, notches.y)}) {
            if (count == 0) continue;
            if (is_wheel) {
                device->send_since(WL_POINTER_AXIS_DISCRETE_SINCE_VERSION,
                                   wl_pointer_send_axis_discrete, axis, std::lround(count));
            }
            device->send(wl_pointer_send_axis, milliseconds_now(), axis,
                         wl_fixed_from_double(count * kScrollForANotch));
        }
        end_frame(*device);
    }
}

bool Pointer::start_drag(const wl_client* client, Drag drag) {
    if (!is_pressed() || drag_ || view_.expired() || !is_with(client)) return false;
    start_drag_at(position_, *buttons_.begin(), client, std::move(drag));
    return true;
}

void Pointer::start_drag_at(Point position, std::uint32_t button, const wl_client* client,
                            Drag drag) {
    end_constraint();
    if (const auto left = surface_.lock())
        tell(wl_pointer_send_leave, composer_.serial(), left->get());
    surface_.reset();
    view_.reset();
    host_position_ = position_ = position;
    buttons_.insert(button);
    drag_ = std::move(drag);
    dragger_ = client;
}

}  // namespace goldpipe::compositor
