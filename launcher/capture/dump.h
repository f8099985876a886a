// `goldpipe replay --dump`: a capture as text, with one line for each message.
#pragma once

#include <ostream>

#include "launcher/capture/file_reader.h"
#include "transport/pipe/pipe.h"

namespace goldpipe::launcher {

struct DumpSettings {
    std::optional<std::uint64_t> last_frame;
    bool only_errors = false;
    /// To a renderer that explains each command. With none, the calls have no results.
    Pipe* renderer = nullptr;
};

/// False if the renderer has stopped, and later calls have no results. Throws BadCapture, once it
/// has printed all that is good.
bool dump_capture(CaptureReader& reader, std::ostream& out, const DumpSettings& settings);

}  // namespace goldpipe::launcher
