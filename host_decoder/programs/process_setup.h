// What a renderer's process does to itself before it loads a driver.
#pragma once

#include "host_decoder/public/renderer_process.h"

namespace goldpipe::host {

/// It must have no other threads yet. With `is_software`, Mesa's CPU rasteriser will be the driver
/// whatever the environment asked for.
void prepare_process(bool is_software, const Limits& limits = {});

}  // namespace goldpipe::host
