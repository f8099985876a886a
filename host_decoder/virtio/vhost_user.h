// The back end of QEMU's vhost-user protocol, for one virtio-gpu device.
#pragma once

#include "host_decoder/server/renderer.h"

namespace goldpipe::host::virtio {

/// Throws PipeClosed when the VMM leaves, and ProtocolError if it breaks the protocol.
[[noreturn]] void serve_gpu(const Descriptor& vmm, Renderer& renderer, Pulse& pulse);

}  // namespace goldpipe::host::virtio
