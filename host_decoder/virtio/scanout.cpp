#include "host_decoder/virtio/scanout.h"

#include "host_decoder/virtio/command.h"
#include "transport/pipe/socket.h"

namespace goldpipe::host::virtio {
namespace {

/// Counted from the corner of `view`.
Rect within(const Rect& view, const Rect& area) {
    return Rect::at(area.left - view.left, area.top - view.top, area.width(), area.height());
}

}  // namespace

std::unique_ptr<client::Channel> Scanout::connect(client::Traffic traffic) const {
    auto [near, far] = make_socket_pair();
    renderer_.adopt_from_device(std::move(far));
    return std::make_unique<client::Channel>(
        client::Destination().greet(std::move(near), traffic, renderer_.guest.scanout_key));
}

client::Channel& Scanout::stream() {
    if (!stream_) stream_ = connect(client::Traffic::kCommands);
    return *stream_;
}

std::shared_ptr<const HeldBuffer> Scanout::allocate(
    const wire::BufferShape& shape, const std::shared_ptr<const std::uint32_t>& swaps) {
    std::unique_ptr<client::Channel> anchor = connect(client::Traffic::kEvents);
    const wire::BufferKey key = message::AnchorBuffer(*anchor, shape);
    if (message::OpenBuffer(stream(), key).status != wire::BufferStatus::kGood)
        throw Rejection("there is no memory for the picture", VIRTIO_GPU_RESP_ERR_OUT_OF_MEMORY);
    const std::shared_ptr<ColourBuffer> made = renderer_.guest.buffers.find_picture(key);
    if (!made) throw Rejection("its picture has gone");
    made->picture()->promises.watch(swaps);
    if (swaps) renderer_.guest.buffers.has_promises = true;
    return std::make_shared<HeldBuffer>(HeldBuffer{std::move(anchor), key, shape, made->picture()});
}

void Scanout::fill(Plane& plane, const Rect& view, const Source& source, Rect damage) {
    if (source.buffer) {
        plane = {source.buffer, view};
        return;
    }
    const wire::BufferShape shape{{view.width(), view.height()}, source.format};
    if (!plane.copy || plane.copy->shape != shape) {
        plane = {};
        plane.copy = allocate(shape);
    }
    plane.part = Rect::of(shape.extent);
    damage = std::exchange(plane.buffer, plane.copy) == plane.copy ? damage & view : view;
    if (damage.is_empty()) return;
    rows_.resize(std::size_t{4} * damage.width() * damage.height());
    source.read(damage, rows_);
    message::WriteColourBuffer(stream(), plane.copy->key, within(view, damage),
                               wire::Bytes(std::span(rows_)));
}

void Scanout::show(const Rect& view, const Source& source, const Rect& damage) {
    const Screen& screen = renderer_.guest.screen;
    if (screen.composers != 0) {
        primary_.buffer.reset();
        return;
    }
    const bool is_scaled = Extent{view.width(), view.height()} != screen.mode().extent;
    const bool is_whole = !primary_.buffer || is_scaled;
    fill(primary_, view, source, damage);
    compose(is_whole ? kEverywhere : within(view, damage & view));
}

Rect Scanout::cursor_area() const {
    if (!cursor_.buffer) return {};
    // The guest's mode is stretched over the screen, if the two differ.
    const auto [width, height] = renderer_.guest.screen.mode().extent;
    const auto across = [&, total = width](std::int64_t x) {
        return x * total / primary_.part.width();
    };
    const auto down = [&, total = height](std::int64_t y) {
        return y * total / primary_.part.height();
    };
    const Rect area = Rect::at(across(cursor_left_), down(cursor_top_),
                               across(cursor_.part.width()), down(cursor_.part.height()));
    return (area & Rect::of({width, height})).is_empty() ? Rect() : area;
}

void Scanout::compose(Rect damage) {
    const Rect whole = Rect::of(renderer_.guest.screen.mode().extent);
    const Rect cursor = cursor_area();
    std::vector<wire::Layer> layers{
        {.buffer = primary_.buffer->key, .source = Crop::of(primary_.part), .destination = whole}};
    if (!cursor.is_empty()) {
        layers.push_back({.buffer = cursor_.buffer->key,
                          .source = Crop::of(cursor_.part),
                          .destination = cursor,
                          .blend = wire::Blend::kPremultiplied});
    }
    std::vector changes{damage & whole, std::exchange(drawn_cursor_, cursor) & whole,
                        cursor & whole};
    std::erase_if(changes, [](const Rect& each) { return each.is_empty(); });
    is_cursor_stale_ = false;
    // A guest leaves a buffer alone for as long as it is scanned out, or else means that to be
    // seen.
    message::NoteChanges(stream(), changes, cursor.is_empty() && !primary_.copy);
    message::Compose(stream(), layers);
    // An anchor is another connection, so its buffer could go before this stream had caught up.
    stream().drain();
}

void Scanout::show_nothing() {
    hide_hosts_pointer(false);
    if (!std::exchange(primary_, {}).buffer || renderer_.guest.screen.composers != 0) return;
    message::Compose(stream(), {});
    stream().drain();
}

void Scanout::set_cursor(const Rect& whole, const Source& source) {
    fill(cursor_, whole, source, whole);
    hide_hosts_pointer(true);
}

void Scanout::hide_cursor() {
    cursor_.buffer.reset();
}

void Scanout::move_cursor(std::int32_t left, std::int32_t top) {
    cursor_left_ = std::clamp(left, -kLargestBufferSide, kLargestBufferSide);
    cursor_top_ = std::clamp(top, -kLargestBufferSide, kLargestBufferSide);
    is_cursor_stale_ = true;
}

void Scanout::catch_up() {
    if (is_cursor_stale_ && primary_.buffer && renderer_.guest.screen.composers == 0) compose({});
}

void Scanout::hide_hosts_pointer(bool hides) {
    if (renderer_.guest.screen.composers != 0 ||
        std::exchange(hides_hosts_pointer_, hides) == hides)
        return;
    using Shape = wire::Cursor::Shape;
    message::SetCursor(stream(), {hides ? Shape::kHidden : Shape::kArrow}, {});
    stream().flush();
}

}  // namespace goldpipe::host::virtio
