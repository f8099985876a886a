// A command, as a line for people to read.
#pragma once

#include <string>

#include "transport/wire/format.h"

namespace goldpipe::launcher {

/// `start` is as much of the body as there is, and may be anything.
std::string describe_call(const wire::Header& header, std::string_view start);

/// In quotes, and in printable ASCII.
std::string quoted_text(std::string_view text);

}  // namespace goldpipe::launcher
