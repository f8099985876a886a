// Serves one guest thread, from its first command to the end of its feed.
#pragma once

#include "host_decoder/decoders/link.h"
#include "host_decoder/state/process.h"

namespace goldpipe::host {

/// Returns when the guest leaves. Throws ProtocolError, naming the message and its fault.
void serve_stream(Pipe& pipe, std::shared_ptr<Process> process, Tally& tally);

}  // namespace goldpipe::host
