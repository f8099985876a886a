// The display, through the hardware composer module. Everything here throws Errno.
#pragma once

#include "composer/server/scene.h"
#include "goldpipe/android/hwcomposer.h"

namespace goldpipe::compositor {

class Display {
public:
    /// `on_vsync` runs on a thread of the module's.
    explicit Display(std::function<void()> on_vsync);

    void enable_vsync(bool is_enabled);
    /// Whether the host is still at work on the last frame.
    [[nodiscard]] bool is_busy() const { return !retired_.has_signalled(); }
    /// Leaves out what the host cannot draw.
    void show(std::span<const Placed> scene);

private:
    struct Procs : hwc_procs_t {
        std::function<void()> on_vsync;
    };

    Procs procs_{};
    std::shared_ptr<hwc_composer_device_1_t> device_;
    Fence retired_;
};

}  // namespace goldpipe::compositor
