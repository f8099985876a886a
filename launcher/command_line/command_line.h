// The commands and options of `goldpipe`, as docs/command-line.md lists them.
#pragma once

#include <span>
#include <variant>

#include "launcher/options/doctor_options.h"
#include "launcher/options/replay_options.h"
#include "launcher/options/service_options.h"
#include "launcher/options/session_options.h"
#include "launcher/process/exit_status.h"

namespace goldpipe::launcher {

/// A status means that the question, such as --help, has been answered already.
using Command = std::variant<ExitStatus, SessionOptions, DoctorOptions, ReplayOptions,
                             ServiceOptions, CtlOptions>;

/// Throws Failure for a mistake in the command line.
Command parse_command_line(std::span<char* const> argv);

}  // namespace goldpipe::launcher
