// What no one option can tell: whether they go together, and whether their files can be written.
// Each throws Failure, or names the file.
#pragma once

#include "launcher/command_line/command_line.h"

namespace goldpipe::launcher {

void check_options(const SessionOptions& session);
void check_options(const ReplayOptions& replay);
void check_options(const ServiceOptions& service);
void check_options(const CtlOptions& ctl);

}  // namespace goldpipe::launcher
