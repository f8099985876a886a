// A layer that has each of a program's EGL calls put into the capture, while there is one.
#pragma once

#include "guest_encoder/loader/layers.h"

namespace goldpipe::guest::loader {

/// Call once. Returns `inner` itself, unless the guest is recorded and the driver is goldpipe's.
LookUp add_call_notes(LookUp inner);

}  // namespace goldpipe::guest::loader
