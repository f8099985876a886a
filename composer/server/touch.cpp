#include "composer/server/touch.h"

#include <linux/input-event-codes.h>

#include "composer/server/composer.h"

namespace goldpipe::compositor {
namespace {

constexpr std::size_t kMostFingers = 32;

}  // namespace

void Touch::handle(std::uint32_t id, Point position, bool is_down) {
    if (id == pointing_finger_) {
        composer_.seat.pointer.move_to(position);
        if (is_down) return;
        pointing_finger_.reset();
        return composer_.seat.pointer.press(BTN_LEFT, false);
    }
    const auto known = fingers_.find(id);
    if (known == fingers_.end()) {
        if (is_down && fingers_.size() < kMostFingers) land(id, position);
        return;
    }
    known->second.position = position;
    tell(id, known->second, false, is_down);
    if (!is_down) fingers_.erase(known);
}

void Touch::land(std::uint32_t id, Point position) {
    Pointer& pointer = composer_.seat.pointer;
    const std::optional<Placed> hit = composer_.scene.hit(position);
    const bool is_layer = hit && hit->view->on_input && !hit->view->token.empty();
    const bool is_taken = is_layer || (hit && !devices.of(hit->surface.get()).empty());
    // A menu of another client's has to hear of it as a click.
    const bool is_outside_menu = std::ranges::any_of(living(pointer.menus), [&](const auto& menu) {
        return !hit || !hit->surface || menu->client != hit->surface->client();
    });
    if ((!is_taken || is_outside_menu) && !pointer.is_pressed()) {
        pointing_finger_ = id;
        pointer.move_to(position);
        return pointer.press(BTN_LEFT, true);
    }
    Finger& finger = fingers_[id] = {.position = position};
    if (!is_taken) return;
    finger.view = hit->view;
    if (!is_layer) finger.surface = hit->surface;
    composer_.seat.click(hit->view);
    tell(id, finger, true, true);
}

void Touch::tell(std::uint32_t id, const Finger& finger, bool is_new, bool is_down) {
    const std::shared_ptr<Surface> surface = finger.surface.lock();
    const std::shared_ptr<View> view = finger.view.lock();
    const std::optional<Placed> placed = composer_.scene.find(surface.get(), view.get());
    if (!placed && is_down) return;
    const Point at = placed ? placed->locate(finger.position) : Point();
    if (view && view->on_input) {
        view->on_input({wire::InputEvent::Kind::kTouch, id, is_down, static_cast<float>(at.x),
                        static_cast<float>(at.y)});
    }
    const wl_fixed_t x = wl_fixed_from_double(at.x);
    const wl_fixed_t y = wl_fixed_from_double(at.y);
    for (const auto& device : devices.of(surface.get())) {
        if (is_new) {
            device->send(wl_touch_send_down, composer_.serial(), milliseconds_now(), surface->get(),
                         id, x, y);
        } else if (is_down) {
            device->send(wl_touch_send_motion, milliseconds_now(), id, x, y);
        } else {
            device->send(wl_touch_send_up, composer_.serial(), milliseconds_now(), id);
        }
        device->send(wl_touch_send_frame);
    }
}

std::optional<Point> Touch::take_from(const wl_client* client) {
    std::optional<Point> position;
    for (auto& [id, finger] : fingers_) {
        const std::shared_ptr<Surface> surface = finger.surface.lock();
        if (!surface || surface->client() != client) continue;
        if (!position) {
            for (const auto& device : devices.of(surface.get())) device->send(wl_touch_send_cancel);
            position = finger.position;
            pointing_finger_ = id;
        }
        finger = {};
    }
    if (position) fingers_.erase(*pointing_finger_);
    return position;
}

}  // namespace goldpipe::compositor
