// `goldpipe replay --dump`: a capture as text, with one line for each message.
#pragma once

#include <ostream>

#include "launcher/capture/file_reader.h"

namespace goldpipe::launcher {

/// Throws BadCapture, once it has printed all that is good.
void dump_capture(CaptureReader& reader, std::ostream& out,
                  std::optional<std::uint64_t> last_frame);

}  // namespace goldpipe::launcher
