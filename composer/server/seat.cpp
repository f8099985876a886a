#include "composer/server/seat.h"

#include <linux/input-event-codes.h>

#include <cmath>

#include "composer/server/composer.h"
#include "composer/server/text.h"

namespace goldpipe::compositor {

Seat::Seat(Composer& composer)
    : keyboard(composer),
      pointer(composer),
      touch(composer),
      clipboard([this](Selection& changed) { announce(changed); }),
      primary([this](Selection& changed) { announce(changed); }),
      composer_(composer) {}

void Seat::handle(const wire::InputEvent& event) {
    using Kind = wire::InputEvent::Kind;
    if (!std::isfinite(event.x) || !std::isfinite(event.y)) return;
    const Point point{event.x, event.y};
    switch (event.kind) {
    case Kind::kKey: return keyboard.press(event.code, event.is_pressed != 0);
    case Kind::kButton: return pointer.press(event.code, event.is_pressed != 0);
    case Kind::kMotion: return pointer.move_to(point);
    case Kind::kRelativeMotion: return pointer.move_by(point);
    case Kind::kScroll: return pointer.scroll(point);
    case Kind::kLeave: return pointer.leave();
    case Kind::kRelease: return pointer.release();
    case Kind::kTouch: return touch.handle(event.code, point, event.is_pressed != 0);
    case Kind::kText:
    case Kind::kDraft: return add_text(event);
    default: return;
    }
}

void Seat::add_text(const wire::InputEvent& event) {
    constexpr std::size_t kLongestText = 1024;  // Made valid, it still fits a Wayland message.
    for (std::uint32_t bytes = event.code; bytes != 0 && text_.size() < kLongestText; bytes >>= 8)
        text_ += static_cast<char>(bytes);
    if (event.is_pressed != 0) return;
    const std::string text = valid_utf8(std::exchange(text_, {}));
    for (const auto& observer : living(observers))
        observer->text_entered(text, event.kind == wire::InputEvent::Kind::kDraft);
}

void Seat::announce(Selection& selection) {
    for (const auto& observer : living(observers)) observer->selection_changed(selection);
}

void Seat::click(const std::shared_ptr<View>& view) {
    composer_.scene.activate(view);
    composer_.redraw();
    keyboard.refocus();
}

bool Seat::start_drag(const wl_client* client, Pointer::Drag drag) {
    if (pointer.is_pressed()) return pointer.start_drag(client, std::move(drag));
    const std::optional<Point> finger = touch.take_from(client);
    if (finger) pointer.start_drag_at(*finger, BTN_LEFT, client, std::move(drag));
    return finger.has_value();
}

}  // namespace goldpipe::compositor
