// The screen's input, as evdev has it, for a guest that drives KMS itself.
#pragma once

#include "host_decoder/server/renderer.h"

namespace goldpipe::host::virtio {

/// Starts a thread that sends InputReports down the ring, until the doorbell closes. The input
/// goes to whoever has the screen, so it is silent while a process composes through the pipe.
void report_input(Renderer& renderer, Descriptor doorbell, const std::shared_ptr<RingMemory>& ring);

}  // namespace goldpipe::host::virtio
