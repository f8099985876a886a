// All that sets the two drivers apart. Each defines this, in guest_encoder/flavours/.
#pragma once

#include <string>

#include "transport/guest/route.h"

namespace goldpipe::guest {

/// Where the driver's calls go.
Route drivers_route();

/// GL_RENDERER, from that of the host's driver.
inline std::string renderer_name(const std::string& hosts) {
    return (drivers_route() == Route::kSoftware ? "goldpipe software (" : "goldpipe (") + hosts +
           ')';
}

}  // namespace goldpipe::guest
