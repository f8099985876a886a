// The display, through the hardware composer module. Everything here throws Errno.
#pragma once

#include "composer/server/damage.h"
#include "goldpipe/android/hwcomposer.h"

namespace goldpipe::compositor {

class Display {
public:
    /// `on_vsync` runs on a thread of the module's.
    explicit Display(std::function<void()> on_vsync);

    /// For a new host, or a new rate.
    void reopen();
    void enable_vsync(bool is_enabled);
    /// Whether the host is still at work on the last frame.
    [[nodiscard]] bool is_busy() const { return !retired_.has_signalled(); }
    /// It does nothing for a frame that has no damage.
    void show(const Frame& frame, Extent screen);

private:
    struct Procs : hwc_procs_t {
        std::function<void()> on_vsync;
    };

    Procs procs_{};
    std::shared_ptr<hwc_composer_device_1_t> device_;
    Fence retired_;
    /// A client's buffer that the host shows as it is, and so reads until the next frame.
    ClientBuffer::Use lent_;
};

}  // namespace goldpipe::compositor
