#include "launcher/session/session.h"

#include <fcntl.h>
#include <sys/prctl.h>

#include "composer_process.h"
#include "launcher/layout.h"
#include "launcher/process/children.h"
#include "launcher/process/front.h"
#include "launcher/process/spawn.h"
#include "launcher/session/guest_properties.h"
#include "launcher/session/results.h"
#include "transport/system/log.h"

namespace goldpipe::launcher {
namespace {

constexpr std::chrono::seconds kGraceForLeftovers{1};

class Session {
public:
    Session(const SessionOptions& options, const Front& front, const PrivateFolder& folder)
        : options_(options), front_(front), properties_(options), folder_(folder) {}
    Session(const Session&) = delete;
    Session& operator=(const Session&) = delete;
    ~Session() {
        if (composer_ != 0) kill_and_reap(composer_);
    }

    ExitStatus run() {
        start_renderer();
        start_composer();
        const pid_t program = start_program();
        // The program stays in the front's job. The supervisor leaves it, to outlive a kill of the
        // job.
        ::setsid();
        const ExitStatus status = follow(program);

        // Or the screenshot would show the windows closing one by one.
        if (composer_ != 0) ::kill(composer_, compositor::kFreezeSignal);
        end_children_except({renderer_->pid(), composer_}, kGraceForLeftovers);
        if (composer_ != 0) kill_and_reap(std::exchange(composer_, 0));
        const auto results = renderer_->stop(options_.screenshot || options_.is_demo);
        if (!front_.is_alive()) return status;
        const ExitStatus saved =
            save_results(options_, results, properties_.mode(), renderer_->address.transport);
        return status.succeeded() ? saved : status;
    }

private:
    void start_renderer() {
        const InheritedSignals& signals = front_.inherited_signals();
        try {
            renderer_.emplace(options_, properties_.mode(), folder_, signals);
        } catch (const RendererUnavailable& failure) {
            if (!properties_.may_fall_back() || properties_.mode() == GpuMode::kSoftware) throw;
            renderer_.emplace(options_, GpuMode::kSoftware, folder_, signals);
            // With a driver of its own, the guest needs the renderer only for its buffers.
            if (properties_.mode() == GpuMode::kGuest) return;
            properties_.set("qemu.gles", "0");
            log_line(
                std::string("drawing in software: ") + failure.what() +
                (options_.connect ? "; start `goldpipe host` there" : "; see `goldpipe doctor`") +
                ", or pass --gpu software");
        }
    }

    /// In a child that is to be one of the guest's processes.
    void enter_guest() const {
        ::prctl(PR_SET_PDEATHSIG, SIGKILL);
        const bool is_software = properties_.mode() == GpuMode::kSoftware;
        const std::string address = to_string(renderer_->address);
        set_variable(kAddressVariable, is_software ? "" : address);
        set_variable(kSoftwareAddressVariable, is_software ? address : "");
        set_variable(kTokenVariable, renderer_->token);
        set_variable(kPropertiesVariable, properties_.lines());
        front_.inherited_signals().restore();
    }

    void start_composer() {
        const Listener listener = listen_on({Transport::kUnix, wayland_socket_});
        const Descriptor no_input(::open("/dev/null", O_RDONLY | O_CLOEXEC));
        composer_ = spawn({libexec_program(compositor::kComposerProgram)}, [&] {
            ::setsid();
            enter_guest();
            static_assert(compositor::kListenerFd == 3);
            pass_only_descriptors(
                {no_input.get(), STDERR_FILENO, STDERR_FILENO, listener.socket.get()});
        });
    }

    [[nodiscard]] pid_t start_program() const {
        try {
            return spawn(options_.command, [&] {
                enter_guest();
                set_variable(kVendorVariable, manifest_);
                set_variable("WAYLAND_DISPLAY", wayland_socket_);
                set_variable("WAYLAND_SOCKET", "");
                // Left to itself, SDL gets its GL ES contexts from GLX, and so goes round the pipe.
                ::setenv("SDL_OPENGL_ES_DRIVER", "1", 0);
            });
        } catch (const std::system_error& error) {
            const bool missing = error.code() == std::errc::no_such_file_or_directory;
            throw Failure(missing ? kProgramNotFound : kProgramNotRunnable, error.what());
        }
    }

    /// Until the program ends, makes the front and the program look like one process.
    ExitStatus follow(pid_t program) {
        while (!renderer_->is_dismissed()) {
            int status = 0;
            const pid_t child = ::waitpid(-1, &status, WNOHANG | WUNTRACED | WCONTINUED);
            const bool ended = WIFEXITED(status) || WIFSIGNALED(status);
            if (child <= 0) {
                if (!front_.is_alive()) ::kill(program, SIGKILL);
                const siginfo_t signal = wait_for_signal();
                if (signal.si_signo != SIGIO || signal.si_code != SI_KERNEL)
                    front_.deliver(signal, program);
            } else if (child == program) {
                front_.set_stopped(WIFSTOPPED(status));
                if (ended) return ExitStatus(status);
            } else if (child == renderer_->pid() && ended) {
                renderer_->note_death(ExitStatus(status));
            } else if (child == composer_ && ended) {
                composer_ = 0;
                log_line("the composer " + ExitStatus(status).describe());
            }
        }
        return ExitStatus::from_code(0);
    }

    const SessionOptions& options_;
    const Front& front_;
    GuestProperties properties_;
    const std::string manifest_ = vendor_manifest();
    const PrivateFolder& folder_;
    const std::string wayland_socket_ = folder_.path() / "wayland";
    std::optional<Renderer> renderer_;
    pid_t composer_ = 0;
};

}  // namespace

ExitStatus run_session(const SessionOptions& options) {
    // Both of the launcher's processes remove it, in case the other is killed.
    std::optional<PrivateFolder> folder(std::in_place);
    return Front::run_behind([&](const Front& front) {
        const ExitStatus status = report_failure_of([&] {
            adopt_orphans();
            return Session(options, front, *folder).run();
        });
        folder.reset();
        return status;
    });
}

}  // namespace goldpipe::launcher
