#include "launcher/session/session.h"

#include <sys/prctl.h>

#include "launcher/layout.h"
#include "launcher/output_file.h"
#include "launcher/process/children.h"
#include "launcher/process/spawn.h"
#include "launcher/session/renderer.h"
#include "launcher/session/stats.h"

namespace goldpipe::launcher {
namespace {

constexpr std::chrono::seconds kGraceForLeftovers{1};

pid_t start_program(const SessionOptions& options, const Rendezvous& rendezvous,
                    const InheritedSignals& signals) {
    const std::string manifest = vendor_manifest();
    try {
        return spawn(options.command, [&] {
            ::prctl(PR_SET_PDEATHSIG, SIGKILL);
            set_variable(kAddressVariable, to_string(rendezvous.address()));
            set_variable(kTokenVariable, rendezvous.token());
            set_variable(kVendorVariable, manifest);
            // Left to itself, SDL gets its GL ES contexts from GLX, and so goes round the pipe.
            ::setenv("SDL_OPENGL_ES_DRIVER", "1", 0);
            signals.restore();
        });
    } catch (const std::system_error& error) {
        const bool missing = error.code() == std::errc::no_such_file_or_directory;
        throw Failure(missing ? kProgramNotFound : kProgramNotRunnable, error.what());
    }
}

/// Until the program ends, makes the front and the program look like one process.
ExitStatus follow(pid_t program, Renderer& renderer, const Front& front) {
    for (;;) {
        int status = 0;
        const pid_t child = ::waitpid(-1, &status, WNOHANG | WUNTRACED | WCONTINUED);
        const bool ended = WIFEXITED(status) || WIFSIGNALED(status);
        if (child <= 0) {
            if (!front.is_alive()) ::kill(program, SIGKILL);
            front.deliver(wait_for_signal(), program);
        } else if (child == program) {
            front.set_stopped(WIFSTOPPED(status));
            if (ended) return ExitStatus(status);
        } else if (child == renderer.pid() && ended) {
            renderer.note_death(ExitStatus(status));
        }
    }
}

ExitStatus save_stats(const std::string& path, const std::optional<host::Counters>& counters,
                      Transport transport) {
    return report_failure_of([&] {
        if (!counters) throw std::runtime_error("no counters to write to '" + path + "'");
        write_file(path, format_stats(*counters, transport));
        return ExitStatus::from_code(0);
    });
}

}  // namespace

ExitStatus run_session(const SessionOptions& options, const Front& front) {
    adopt_orphans();
    Rendezvous rendezvous(options.transport);
    Renderer renderer(rendezvous, front.inherited_signals());
    const pid_t program = start_program(options, rendezvous, front.inherited_signals());
    // The program stays in the front's job. The supervisor leaves it, to outlive a kill of the job.
    ::setsid();

    const ExitStatus status = follow(program, renderer, front);
    end_children_except(renderer.pid(), kGraceForLeftovers);
    const std::optional<host::Counters> counters = renderer.stop();

    if (!options.stats || !front.is_alive()) return status;
    const ExitStatus saved = save_stats(*options.stats, counters, options.transport);
    return status.succeeded() ? saved : status;
}

}  // namespace goldpipe::launcher
