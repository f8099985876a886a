// The options of `goldpipe doctor`.
#pragma once

#include "launcher/options/session_options.h"

namespace goldpipe::launcher {

struct DoctorOptions : SessionOptions {
    bool is_thorough = false;
};

}  // namespace goldpipe::launcher
