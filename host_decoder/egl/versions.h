// The kinds of context that the host's driver has.
#pragma once

#include "host_decoder/egl/display.h"

namespace goldpipe::host {

/// It makes one of each, and leaves no context current.
wire::Versions find_versions(const Display& display);
/// Those of the driver's that no guest is offered, in GL ES or in desktop GL. It does the same.
std::vector<std::string> find_hidden_extensions(const Display& display);

}  // namespace goldpipe::host
