// The pointer's picture. The host's window system draws it, so moving it composes nothing.
#pragma once

#include "composer/server/surface.h"

namespace goldpipe::compositor {

class Cursor {
public:
    explicit Cursor(Composer& composer) : composer_(composer) {}

    void set(wire::Cursor::Shape shape);
    /// `hotspot` is in the surface's coordinates.
    void set(const std::shared_ptr<Surface>& surface, Point hotspot);
    /// Tells the host of any change. It is called for each frame.
    void update();
    /// The host, or the display's scale, is new.
    void forget() { is_stale_ = true; }

private:
    void send_picture(const Surface& surface);

    Composer& composer_;
    wire::Cursor::Shape shape_ = wire::Cursor::Shape::kArrow;
    std::weak_ptr<Surface> surface_;
    Point hotspot_;                 ///< As if the surface had never been shifted.
    Clock::time_point sent_since_;  ///< Tells which of the surface's buffers the host has.
    bool is_stale_ = false;
};

}  // namespace goldpipe::compositor
