// Ties fences, which are the guest's descriptors, to points in its streams. No caller waits: the
// relay's own threads do.
#pragma once

#include "transport/guest/fence.h"
#include "transport/guest/stream.h"

namespace goldpipe::guest {

/// Signals when the host's GPU has done all that `stream` has been given, or the host has gone.
/// Flushes the stream.
Fence fence_after(Stream& stream);

/// The host executes nothing more of `stream` until `fence` has signalled.
void hold_until(Stream& stream, const Fence& fence);

}  // namespace goldpipe::guest
