// The kinds of context that the host's driver has.
#pragma once

#include "host_decoder/egl/display.h"

namespace goldpipe::host {

/// It makes one of each, and leaves no context current.
wire::Versions find_versions(const Display& display);

}  // namespace goldpipe::host
