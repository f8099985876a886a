// What a stream can become once it takes no more commands: a flow of frames, signals or input to
// the guest, or the anchor of a buffer.
#pragma once

#include <functional>

#include "host_decoder/decoders/link.h"
#include "host_decoder/gl/call.h"
#include "host_decoder/state/process.h"
#include "transport/api/opcodes.h"

namespace goldpipe::host {

/// Runs until its source ends, or throws PipeClosed. Only that of signals keeps the process alive.
using Feed = std::function<void(Link&)>;

/// Decodes the message that asks for one.
Feed open_feed(Op op, Call& call, const std::shared_ptr<Process>& process, std::uint32_t stream);

}  // namespace goldpipe::host
