// `goldpipe host`: lends a renderer to each launcher that asks, and routes connections to them.
#pragma once

#include "launcher/options/service_options.h"
#include "launcher/process/exit_status.h"

namespace goldpipe::launcher {

/// Until SIGTERM, SIGINT or SIGHUP.
ExitStatus run_service(const ServiceOptions& options);

}  // namespace goldpipe::launcher
