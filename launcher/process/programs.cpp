#include "launcher/process/programs.h"

#include <sys/prctl.h>
#include <sys/wait.h>

#include "composer/public/composer_process.h"
#include "launcher/files/layout.h"
#include "launcher/process/children.h"
#include "launcher/process/spawn.h"
#include "transport/pipe/socket.h"
#include "transport/system/log.h"

namespace goldpipe::launcher {
namespace {

constexpr std::chrono::seconds kGraceForLeftovers{1};

}  // namespace

Programs::~Programs() {
    if (composer_ != 0) kill_and_reap(composer_);
}

void Programs::enter_guest(const Environment& environment) const {
    ::prctl(PR_SET_PDEATHSIG, SIGKILL);
    for (const auto& [name, value] : environment) set_variable(name.c_str(), value);
    front_.inherited_signals().restore();
}

pid_t Programs::start(const std::vector<std::string>& command, const Environment& environment) {
    const std::string manifest = vendor_manifest();
    const Listener wayland = listen_on({Transport::kUnix, folder_.path() / "wayland"});
    const Descriptor no_input = open_null_device();
    composer_ = spawn({libexec_program(compositor::kComposerProgram)}, [&] {
        ::setsid();
        enter_guest(environment);
        static_assert(compositor::kListenerFd == 3);
        pass_only_descriptors({no_input.get(), STDERR_FILENO, STDERR_FILENO, wayland.socket.get()});
    });

    try {
        return spawn(command, [&] {
            enter_guest(environment);
            select_driver(manifest);
            set_variable("WAYLAND_DISPLAY", wayland.address.location);
            set_variable("WAYLAND_SOCKET", "");
        });
    } catch (const std::system_error& error) {
        const bool missing = error.code() == std::errc::no_such_file_or_directory;
        throw Failure(missing ? kProgramNotFound : kProgramNotRunnable, error.what());
    }
}

ExitStatus Programs::follow(pid_t program, Companion& companion) {
    // The program stays in the front's job. The supervisor leaves it, to outlive a kill of the job.
    ::setsid();
    while (const std::optional<Clock::time_point> due = companion.tend()) {
        int status = 0;
        const pid_t child = ::waitpid(-1, &status, WNOHANG | WUNTRACED | WCONTINUED);
        const bool ended = WIFEXITED(status) || WIFSIGNALED(status);
        if (child <= 0) {
            if (!front_.is_alive()) ::kill(program, SIGKILL);
            const siginfo_t signal = wait_for_signal(*due);
            if (signal.si_signo != 0 && (signal.si_signo != SIGIO || signal.si_code != SI_KERNEL))
                front_.deliver(signal, program);
        } else if (child == program) {
            front_.set_stopped(WIFSTOPPED(status));
            if (ended) return ExitStatus(status);
        } else if (child == composer_ && ended) {
            composer_ = 0;
            log_line("the composer " + ExitStatus(status).describe());
        } else if (ended) {
            companion.note_end(child, ExitStatus(status));
        }
    }
    return ExitStatus::from_code(0);
}

void Programs::end_all_except(std::set<pid_t> spared) {
    // Or the screenshot would show the windows closing one by one.
    if (composer_ != 0) ::kill(composer_, compositor::kFreezeSignal);
    spared.insert(composer_);
    end_children_except(spared, kGraceForLeftovers);
    if (composer_ != 0) kill_and_reap(std::exchange(composer_, 0));
}

ExitStatus supervise(
    const std::function<ExitStatus(const Front&, const PrivateFolder&)>& supervisor) {
    std::optional<PrivateFolder> folder(std::in_place);
    return Front::run_behind([&](const Front& front) {
        const ExitStatus status = report_failure_of([&] {
            adopt_orphans();
            return supervisor(front, *folder);
        });
        folder.reset();
        return status;
    });
}

}  // namespace goldpipe::launcher
