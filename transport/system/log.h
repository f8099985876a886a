// The one way that any part of goldpipe writes to standard error.
#pragma once

#include <string_view>

namespace goldpipe {

/// Writes "goldpipe: <text>" as one line. Control characters are escaped, so text that came from
/// a guest or a user can neither forge a line nor drive the terminal.
void log_line(std::string_view text) noexcept;

/// For a process whose lines a guest can cause. From now on it writes at most 20 at once, and one a
/// second after that, and says how many it has left out.
void limit_log_rate();

}  // namespace goldpipe
