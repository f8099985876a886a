// The file of --trace, in the Chrome trace format. It takes its name only once it is whole.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "launcher/files/output_file.h"
#include "transport/wire/trace_event.h"

namespace goldpipe::launcher {

class TraceFile {
public:
    explicit TraceFile(const std::string& path);

    void add(std::span<const wire::TraceEvent> events);
    /// False if some of it could not be written, which has been logged.
    [[nodiscard]] bool finish();

private:
    void write(std::string_view text, bool is_last = false);

    std::optional<OutputFile> file_;  ///< Empty once it has failed.
};

}  // namespace goldpipe::launcher
