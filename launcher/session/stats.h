// The JSON object that --stats writes.
#pragma once

#include <string>

#include "host_decoder/public/renderer_process.h"
#include "transport/pipe/address.h"

namespace goldpipe::launcher {

std::string format_stats(const host::Counters& counters, Transport transport);

}  // namespace goldpipe::launcher
