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
    unsigned watchdog_seconds = 30;  ///< Zero for none.
};

}  // namespace goldpipe::launcher
