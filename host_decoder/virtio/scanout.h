// Puts the device's scanout and its cursor on the guest's screen. It does so as one more process of
// the guest's, over a stream, and so a capture has them too.
#pragma once

#include <functional>

#include "host_decoder/server/renderer.h"
#include "transport/client/channel.h"

namespace goldpipe::host::virtio {

/// A colour buffer that the device keeps alive.
struct HeldBuffer {
    std::unique_ptr<client::Channel> anchor;
    wire::BufferKey key;
    wire::BufferShape shape;
    std::shared_ptr<Picture> picture;
};

/// While a process of the guest's composes through the pipe, it stays out of the way.
class Scanout {
public:
    /// A resource's pixels. A colour buffer is shown itself, and any other picture is copied.
    struct Source {
        std::shared_ptr<const HeldBuffer> buffer;
        PixelFormat format;
        /// Fills in the rows of an area: 4 bytes to a pixel, and no gaps.
        std::function<void(const Rect&, std::span<std::byte>)> read;
    };

    explicit Scanout(Renderer& renderer) : renderer_(renderer) {}

    /// `swaps` is where the guest counts its Promises, if it does. Throws Rejection.
    std::shared_ptr<const HeldBuffer> allocate(
        const wire::BufferShape& shape, const std::shared_ptr<const std::uint32_t>& swaps = {});

    /// Shows the `view` of a picture, in which only `damage` is new since the last time. It is on
    /// the screen when this returns.
    void show(const Rect& view, const Source& source, const Rect& damage);
    void show_nothing();

    // These show with the next picture, or at catch_up().
    void set_cursor(const Rect& whole, const Source& source);
    void hide_cursor();
    void move_cursor(std::int32_t left, std::int32_t top);
    void catch_up();

private:
    struct Plane {
        std::shared_ptr<const HeldBuffer> buffer;  ///< Null while it is off.
        Rect part;
        std::shared_ptr<const HeldBuffer> copy;  ///< Kept for the next picture.
    };

    std::unique_ptr<client::Channel> connect(client::Traffic traffic) const;
    client::Channel& stream();
    void fill(Plane& plane, const Rect& view, const Source& source, Rect damage);
    [[nodiscard]] Rect cursor_area() const;
    void compose(Rect damage);
    void hide_hosts_pointer(bool hides);

    Renderer& renderer_;
    std::unique_ptr<client::Channel> stream_;
    Plane primary_;
    Plane cursor_;
    std::int32_t cursor_left_ = 0;
    std::int32_t cursor_top_ = 0;
    Rect drawn_cursor_;
    bool is_cursor_stale_ = false;
    bool hides_hosts_pointer_ = false;
    std::vector<std::byte> rows_;
};

}  // namespace goldpipe::host::virtio
