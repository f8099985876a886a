#include <variant>

#include "launcher/command_line.h"
#include "launcher/process/front.h"
#include "launcher/process/spawn.h"
#include "launcher/session/session.h"

int main(int argc, char** argv) {
    using namespace goldpipe::launcher;

    const auto launch = [&] {
        reserve_standard_descriptors();
        const auto request = parse_command_line({argv, argv + argc});
        if (const auto* const status = std::get_if<ExitStatus>(&request)) return *status;
        return Front::run_behind([&](const Front& front) {
            return run_session(std::get<SessionOptions>(request), front);
        });
    };
    report_failure_of(launch).end_this_process();
}
