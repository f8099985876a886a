// The touch screen. Where nothing takes touches, one finger works the pointer instead.
#pragma once

#include <map>

#include "composer/server/devices.h"
#include "composer/server/scene.h"

namespace goldpipe::compositor {

class Touch {
public:
    explicit Touch(Composer& composer) : composer_(composer) {}

    /// Finger `id` has come down at `position`, has moved there, or has been lifted.
    void handle(std::uint32_t id, Point position, bool is_down);
    /// Cancels the client's touches, and returns where one was. That finger then works the pointer,
    /// whose button is the caller's to press.
    std::optional<Point> take_from(const wl_client* client);

    Devices devices;  ///< Each is a wl_touch.

private:
    struct Finger {
        std::weak_ptr<Surface> surface;
        std::weak_ptr<View> view;
        Point position;
    };

    void land(std::uint32_t id, Point position);
    void tell(std::uint32_t id, const Finger& finger, bool is_new, bool is_down);

    Composer& composer_;
    std::map<std::uint32_t, Finger> fingers_;
    std::optional<std::uint32_t> pointing_finger_;
};

}  // namespace goldpipe::compositor
