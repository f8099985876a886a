// What whoever starts a renderer decides, and its guest cannot.
#pragma once

#include "host_decoder/public/renderer_process.h"

namespace goldpipe::launcher {

struct Safeguards {
    void apply_to(host::Settings& settings) const {
        settings.limits = limits;
        settings.is_sandboxed = !has_no_sandbox;
    }

    host::Limits limits;
    bool has_no_sandbox = false;
    /// Zero for none. On a busy machine llvmpipe has taken 37 seconds to compile one shader.
    unsigned watchdog_seconds = 60;
};

}  // namespace goldpipe::launcher
