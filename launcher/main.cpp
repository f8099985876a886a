#include <unistd.h>

#include "launcher/capture/replay.h"
#include "launcher/command_line/command_line.h"
#include "launcher/doctor/doctor.h"
#include "launcher/files/layout.h"
#include "launcher/process/spawn.h"
#include "launcher/session/session.h"

int main(int argc, char** argv) {
    using namespace goldpipe::launcher;
    report_failure_of([&] {
        reserve_standard_descriptors();
        const Command command = parse_command_line({argv, argv + argc});
        if (const auto* const status = std::get_if<ExitStatus>(&command)) return *status;
        if (const auto* const options = std::get_if<SessionOptions>(&command))
            return run_session(*options);
        if (const auto* const options = std::get_if<DoctorOptions>(&command))
            return run_doctor(*options);
        if (const auto* const options = std::get_if<ReplayOptions>(&command))
            return run_replay(*options);

        const std::string service = libexec_program("goldpipe-service");
        ::execv(service.c_str(), argv);
        goldpipe::throw_errno("cannot run " + service);
    }).end_this_process();
}
