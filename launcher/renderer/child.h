// A renderer that this process has started, and kills unless it has been reaped.
#pragma once

#include "host_decoder/public/renderer_process.h"
#include "launcher/process/signals.h"

namespace goldpipe::launcher {

/// A renderer that has answered at all may still have a driver to load.
inline constexpr std::chrono::seconds kTimeToStart{20};

struct RendererChild {
    /// It then waits for its Settings.
    explicit RendererChild(const InheritedSignals& signals);
    RendererChild(const RendererChild&) = delete;
    RendererChild& operator=(const RendererChild&) = delete;
    ~RendererChild();

    Descriptor control;
    pid_t pid = 0;  ///< Whoever reaps it sets this to zero.
};

/// Whether the environment names a display, on which a renderer could open its window.
bool has_display();

}  // namespace goldpipe::launcher
