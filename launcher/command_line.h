// The commands and options of `goldpipe`, as docs/command-line.md lists them.
#pragma once

#include <functional>
#include <span>

#include "launcher/process/exit_status.h"

namespace goldpipe::launcher {

/// The work that `argv` asks for. Throws Failure for a mistake in the command line.
std::function<ExitStatus()> parse_command_line(std::span<char* const> argv);

}  // namespace goldpipe::launcher
