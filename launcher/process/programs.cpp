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

pid_t Programs::start(const std::vector<std::string>& command, const Environment& environment,
                      X11Mode x11_mode) {
    Environment all = start_composer(environment, x11_mode);
    all.insert(environment.begin(), environment.end());
    return start_program(command, all);
}

Environment Programs::start_composer(const Environment& environment, X11Mode x11_mode) {
    const Listener wayland = listen_on({Transport::kUnix, folder_.path() / "wayland"});
    const Descriptor no_input = open_null_device();
    std::vector<std::string> composer{libexec_program(compositor::kComposerProgram)};
    static_assert(compositor::kListenerFd == 3 && compositor::kX11ListenerFd == 4);
    std::vector<int> passed{no_input.get(), STDERR_FILENO, STDERR_FILENO, wayland.socket.get()};
    std::optional<X11Display> x11;
    if (x11_mode == X11Mode::kComposer) {
        x11.emplace(folder_.path());
        composer.insert(composer.end(), {x11->name, x11->authority});
        passed.push_back(x11->listener.get());
    }
    composer_ = spawn(composer, [&] {
        ::setsid();
        enter_guest(environment);
        pass_only_descriptors(passed);
    });

    Environment found{{"WAYLAND_DISPLAY", wayland.address.location},
                      {"WAYLAND_SOCKET", ""},
                      {compositor::kX11DisplayVariable, x11 ? x11->name : ""}};
    if (!x11) return found;
    found["DISPLAY"] = x11->name;
    found["XAUTHORITY"] = x11->authority;
    // Or Java's windows would wait to be reparented, and stay blank.
    found["_JAVA_AWT_WM_NONREPARENTING"] = "1";
    return found;
}

pid_t Programs::start_program(const std::vector<std::string>& command,
                              const Environment& environment) {
    const std::string manifest = vendor_manifest();
    try {
        return spawn(command, [&] {
            enter_guest(environment);
            select_driver(manifest);
            // GTK tries no Wayland without one.
            ::setenv("XDG_RUNTIME_DIR", folder_.path().c_str(), 0);
        });
    } catch (const std::system_error& error) {
        const bool missing = error.code() == std::errc::no_such_file_or_directory;
        throw Failure(missing ? kProgramNotFound : kProgramNotRunnable, error.what());
    }
}

ExitStatus Programs::follow(pid_t program, Companion& companion) {
    // The program stays in the front's job. The supervisor leaves it, to outlive a kill of the job.
    ::setsid();
    const auto judged = [this](ExitStatus status) {
        return drivers_ ? drivers_->judge(status) : status;
    };
    while (const std::optional<Clock::time_point> due = companion.tend()) {
        int status = 0;
        const pid_t child = ::waitpid(-1, &status, WNOHANG | WUNTRACED | WCONTINUED);
        const bool ended = WIFEXITED(status) || WIFSIGNALED(status);
        if (child <= 0) {
            if (!front_.is_alive()) ::kill(program, SIGKILL);
            const siginfo_t signal =
                wait_for_signal(std::min(*due, drivers_ ? drivers_->look() : kNever));
            if (signal.si_signo != 0 && (signal.si_signo != SIGIO || signal.si_code != SI_KERNEL))
                front_.deliver(signal, program);
        } else if (child == program) {
            front_.set_stopped(WIFSTOPPED(status));
            if (ended) return judged(ExitStatus(status));
        } else if (child == composer_ && ended) {
            composer_ = 0;
            log_line("the composer " + ExitStatus(status).describe());
        } else if (ended) {
            companion.note_end(child, ExitStatus(status));
        }
    }
    return judged(ExitStatus::from_code(0));
}

void Programs::freeze_screen() const {
    if (composer_ != 0) ::kill(composer_, compositor::kFreezeSignal);
}

void Programs::end_all_except(std::set<pid_t> spared) {
    freeze_screen();  // Or the screenshot would show the windows closing one by one.
    spared.insert(composer_);
    end_children_except(spared, kGraceForLeftovers);
    if (composer_ == 0) return;
    kill_and_reap(std::exchange(composer_, 0));
    end_children_except(spared, {});  // Its X server, if it had one.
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
