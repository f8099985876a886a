// `goldpipe host` and `goldpipe ctl`. They are a program of their own so that no run has to load
// gRPC. `goldpipe` turns into it, with the same arguments. It is also the sidecar of --control.
#include <grpc/support/log.h>

#include "launcher/command_line/command_line.h"
#include "launcher/process/spawn.h"
#include "launcher/service/ctl.h"
#include "launcher/service/run_service.h"
#include "launcher/service/service.h"
#include "launcher/sidecar/errands.h"

int main(int argc, char** argv) {
    using namespace goldpipe::launcher;
    // Its lines are not rate-limited, and a stranger can cause them. Failures reach us as statuses.
    if (std::getenv("GRPC_VERBOSITY") == nullptr) gpr_set_log_function([](gpr_log_func_args*) {});

    report_failure_of([&] {
        reserve_standard_descriptors();
        if (argc == 2 && argv[1] == std::string_view(kSidecarArgument)) return serve_run();
        const Command command = parse_command_line({argv, argv + argc});
        if (const auto* const options = std::get_if<ServiceOptions>(&command))
            return run_service(*options);
        if (const auto* const options = std::get_if<CtlOptions>(&command)) return run_ctl(*options);
        throw std::runtime_error("this is not run by hand: use `goldpipe host`");
    }).end_this_process();
}
