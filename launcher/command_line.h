// The commands and options of `goldpipe`, as docs/command-line.md lists them.
#pragma once

#include <span>
#include <variant>

#include "launcher/process/exit_status.h"
#include "launcher/session/session.h"

namespace goldpipe::launcher {

/// The session that `argv` asks for, or a status if printing the help or the version was all there
/// was to do. Throws Failure for a mistake in the command line.
std::variant<SessionOptions, ExitStatus> parse_command_line(std::span<char* const> argv);

}  // namespace goldpipe::launcher
