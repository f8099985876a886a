// All that sets the two drivers apart. Each defines this, in guest_encoder/flavours/.
#pragma once

#include "transport/guest/route.h"

namespace goldpipe::guest {

/// Where the driver's calls go.
Route drivers_route();

}  // namespace goldpipe::guest
