#include "host_decoder/virtio/scanout.h"

#include "host_decoder/virtio/command.h"
#include "transport/pipe/socket.h"

namespace goldpipe::host::virtio {

std::unique_ptr<client::Channel> Scanout::connect(client::Traffic traffic) const {
    auto [near, far] = make_socket_pair();
    renderer_.adopt_from_device(std::move(far));
    return std::make_unique<client::Channel>(
        client::Destination().greet(std::move(near), traffic, renderer_.guest.scanout_key));
}

void Scanout::allocate(const wire::BufferShape& shape) {
    if (!stream_) stream_ = connect(client::Traffic::kCommands);
    shape_ = {};
    anchor_ = connect(client::Traffic::kEvents);
    key_ = message::AnchorBuffer(*anchor_, shape);
    if (message::OpenBuffer(*stream_, key_).status != wire::BufferStatus::kGood)
        throw Rejection("there is no memory for the scanout", VIRTIO_GPU_RESP_ERR_OUT_OF_MEMORY);
    shape_ = shape;
    is_up_to_date_ = false;
}

void Scanout::show(const Rect& view, PixelFormat format, const Rect& damage, const ReadArea& read) {
    Screen& screen = renderer_.guest.screen;
    if (screen.composers != 0) {
        is_up_to_date_ = false;
        return;
    }
    const Extent size{view.width(), view.height()};
    if (const wire::BufferShape shape{size, format}; shape != shape_) allocate(shape);

    const Rect area = std::exchange(is_up_to_date_, true) ? damage & view : view;
    if (area.is_empty()) return;
    rows_.resize(std::size_t{4} * area.width() * area.height());
    read(area, rows_);
    message::WriteColourBuffer(
        *stream_, key_,
        Rect::at(area.left - view.left, area.top - view.top, area.width(), area.height()),
        wire::Bytes(std::span(rows_)));
    const wire::Layer layer{.buffer = key_,
                            .source = Crop::of(Rect::of(size)),
                            .destination = Rect::of(screen.mode().extent)};
    message::Compose(*stream_, {&layer, 1});
    // The anchor is another connection, so the buffer could go before this stream had caught up.
    stream_->drain();
}

void Scanout::show_nothing() {
    if (!std::exchange(is_up_to_date_, false) || renderer_.guest.screen.composers != 0) return;
    message::Compose(*stream_, {});
    stream_->flush();
}

}  // namespace goldpipe::host::virtio
