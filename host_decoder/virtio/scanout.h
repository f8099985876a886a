// Puts the device's scanout on the guest's screen. It does so as one more process of the guest's,
// over a stream, and so a capture has the scanout too.
#pragma once

#include <functional>

#include "host_decoder/server/renderer.h"
#include "transport/client/channel.h"

namespace goldpipe::host::virtio {

/// While a process of the guest's composes through the pipe, it stays out of the way.
class Scanout {
public:
    /// Fills in the rows of an area: 4 bytes to a pixel, and no gaps.
    using ReadArea = std::function<void(const Rect&, std::span<std::byte>)>;

    explicit Scanout(Renderer& renderer) : renderer_(renderer) {}

    /// Shows the `view` of a picture, in which only `damage` is new since the last time. It is on
    /// the screen when this returns.
    void show(const Rect& view, PixelFormat format, const Rect& damage, const ReadArea& read);
    void show_nothing();

private:
    std::unique_ptr<client::Channel> connect(client::Traffic traffic) const;
    void allocate(const wire::BufferShape& shape);

    Renderer& renderer_;
    std::unique_ptr<client::Channel> stream_;
    std::unique_ptr<client::Channel> anchor_;
    wire::BufferKey key_{};
    wire::BufferShape shape_;
    bool is_up_to_date_ = false;
    std::vector<std::byte> rows_;
};

}  // namespace goldpipe::host::virtio
