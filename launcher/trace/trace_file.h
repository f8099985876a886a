// The file of --trace, in the Chrome trace format. It is written as the events come.
#pragma once

#include <span>
#include <string>

#include "transport/system/descriptor.h"
#include "transport/wire/trace_event.h"

namespace goldpipe::launcher {

class TraceFile {
public:
    explicit TraceFile(std::string path);

    void add(std::span<const wire::TraceEvent> events);
    /// False if some of it could not be written, which has been logged.
    [[nodiscard]] bool finish();

private:
    void write(std::string_view text);

    const std::string path_;
    Descriptor file_;
};

}  // namespace goldpipe::launcher
