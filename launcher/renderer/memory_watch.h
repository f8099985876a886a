// Ends a renderer that has taken too much memory. It asks the kernel, and never the renderer.
#pragma once

#include <span>

#include "host_decoder/public/renderer_process.h"
#include "launcher/process/signals.h"
#include "launcher/renderer/control_group.h"

namespace goldpipe::launcher {

class MemoryWatch {
public:
    /// The `total` is for all renderers together.
    explicit MemoryWatch(const host::Limits& limits,
                         std::optional<std::uint32_t> total_mebibytes = {});

    /// As soon as it has been started.
    void admit(pid_t renderer);
    /// Kills, and logs, each that is past its ceiling, and the largest if they are past the total.
    /// Returns when it is next due.
    Clock::time_point check(std::span<const pid_t> renderers);

private:
    const std::uint64_t ceiling_;
    const std::optional<std::uint64_t> total_;
    std::optional<ControlGroup> group_;
    Clock::time_point due_;
};

/// Three quarters of the machine's memory.
std::uint32_t usual_total_mebibytes();

}  // namespace goldpipe::launcher
