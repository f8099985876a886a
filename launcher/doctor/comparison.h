// `goldpipe doctor --thorough`: the pipe against the host's own driver.
#pragma once

#include "launcher/options/session_options.h"

namespace goldpipe::launcher {

/// Prints the report. False if a picture, an error or a fence differs, or either side fails.
bool compare_with_host(const SessionOptions& options);

}  // namespace goldpipe::launcher
