// Executes a capture, through the decoders that executed it the first time.
#pragma once

#include "host_decoder/decoders/link.h"
#include "host_decoder/state/guest.h"

namespace goldpipe::host {

/// All of its streams take turns on this thread. Returns when the pipe closes. Throws ProtocolError
/// for a faulty record, whereas a faulty command ends only its stream, as it did when it was live.
/// If it `explains`, it answers each command with an Explanation.
void replay(Pipe& pipe, Guest& guest, Tally& tally, bool explains = false);

}  // namespace goldpipe::host
