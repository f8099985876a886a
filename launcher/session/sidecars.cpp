#include "launcher/session/sidecars.h"

#include <fcntl.h>

#include "launcher/access/token.h"
#include "launcher/files/layout.h"
#include "launcher/video/recording.h"
#include "launcher/vnc/server.h"
#include "transport/pipe/errors.h"
#include "transport/system/log.h"

namespace goldpipe::launcher {
namespace {

constexpr std::chrono::seconds kTimeToStart{60};
constexpr std::chrono::seconds kTimeToFinishVideo{4};
constexpr std::chrono::seconds kTimeToLeave{1};

/// The guest's programs are not to have it.
std::string take_vnc_password() {
    const char* const value = std::getenv(kVncPasswordVariable);
    std::string password = value != nullptr ? value : "";
    ::unsetenv(kVncPasswordVariable);
    return password;
}

}  // namespace

Sidecars::Sidecars(const SessionOptions& options, const PrivateFolder& folder)
    : options_(options), folder_(folder), vnc_password_(take_vnc_password()) {
    const auto open = [&](std::optional<Entrance>& entrance, Entrance::Purpose purpose,
                          const Address& address, bool has_secret) {
        entrance.emplace(purpose, address, options.access, has_secret);
        // Standard output is the program's.
        if (address.transport == Transport::kTcp && address.port == 0)
            log_line(entrance->announcement());
    };
    if (options.control) {
        open(control_, Entrance::Purpose::kControl, *options.control,
             !token_from_environment().empty());
    }
    if (options.vnc) open(vnc_, Entrance::Purpose::kVnc, *options.vnc, !vnc_password_.empty());
}

Sidecars::~Sidecars() {
    for (const Sidecar& sidecar : running_) {
        if (sidecar.pid == 0) continue;
        ::kill(-sidecar.pid, SIGKILL);
        kill_and_reap(sidecar.pid);
    }
}

void Sidecars::start(Renderer& renderer, const std::string& program) {
    renderer_ = &renderer;
    program.copy(facts_.name.data(), facts_.name.size());
    if (control_) start_control();
    if (vnc_) {
        start_worker("the VNC server", false, vnc_->listener.get(),
                     [&](const Supervisor& supervisor, RendererLink link) {
                         serve_vnc(supervisor, std::move(link), vnc_->listener,
                                   {program, folder_.path(), vnc_password_, options_.access});
                     });
    }
    // Last, so that the others' failures leave an old file as it was.
    if (options_.video) {
        start_worker("the video's recorder", true, -1,
                     [&](const Supervisor& supervisor, RendererLink link) {
                         record_run(supervisor, std::move(link), *options_.video);
                     });
    }
    for (const Sidecar& sidecar : running_) raise_sigio_on_news(sidecar.socket);
}

/// It is not waited for: its callers can wait in the listener while it loads gRPC.
void Sidecars::start_control() {
    auto ends = make_socket_pair();
    const Descriptor no_input = open_null_device();
    const pid_t pid = spawn({libexec_program("goldpipe-service"), kSidecarArgument}, [&] {
        ::setsid();
        static_assert(kSupervisorFd == 3 && kListenerFd == 4);
        pass_only_descriptors({no_input.get(), STDERR_FILENO, STDERR_FILENO, ends[1].get(),
                               control_->listener.get()});
    });
    running_.push_back({"the control service", false, std::move(ends[0]), pid});
    control_->listener = {};  // So that callers are refused if it dies.
}

void Sidecars::start_worker(const char* name, bool keeps_evidence, int listener, const Work& work) {
    auto ends = make_socket_pair();
    Descriptor observer = renderer_->link->attach(host::Request::Kind::kObserve);
    const pid_t pid = fork_worker({ends[1].get(), observer.get(), listener}, [&] {
        ::setsid();
        work(Supervisor(std::move(ends[1])), RendererLink(std::move(observer)));
        return ExitStatus::from_code(0);
    });
    ends[1] = {};
    await_start(running_.emplace_back(Sidecar{name, keeps_evidence, std::move(ends[0]), pid}));
}

void Sidecars::await_start(Sidecar& sidecar) {
    try {
        Errand ready{};
        set_timeout(sidecar.socket, kTimeToStart);
        receive_all(sidecar.socket, writable_bytes_of(ready));
    } catch (const PipeClosed&) {
        const std::optional<ExitStatus> status = reap(sidecar.pid, Clock::now() + kTimeToLeave);
        if (status) sidecar.pid = 0;
        if (status && WIFEXITED(status->wait_status())) throw AlreadyReported(*status);
        throw std::runtime_error(std::string(sidecar.name) + " did not start");
    }
}

void Sidecars::tend() {
    for (Sidecar& sidecar : running_) {
        try {
            if (sidecar.socket) serve(sidecar);
        } catch (const PipeClosed&) {
            sidecar.socket = {};
        }
    }
}

void Sidecars::serve(const Sidecar& sidecar) {
    for (Errand errand{}; peek(sidecar.socket, writable_bytes_of(errand));) {
        Descriptor attachment;
        receive_all(sidecar.socket, writable_bytes_of(errand), &attachment);
        switch (errand.kind) {
        case Errand::Kind::kReady: break;
        case Errand::Kind::kObserve:
            if (renderer_->link) {
                send_if_room(renderer_->link->socket().get(),
                             bytes_of(host::Request{host::Request::Kind::kObserve}), attachment);
            }
            break;
        case Errand::Kind::kDescribe:
            facts_.renderer = renderer_->pid();
            facts_.restarts = renderer_->restarts();
            send_all(sidecar.socket, bytes_of(facts_));
            break;
        case Errand::Kind::kRememberDisplay: renderer_->display = errand.display; break;
        case Errand::Kind::kEnd: throw std::runtime_error("`goldpipe ctl` has ended this guest");
        }
    }
}

void Sidecars::note_end(pid_t child, ExitStatus status) {
    if (control_ && control_->relay && control_->relay->pid == child) {
        control_->relay->pid = 0;
        log_line("the TLS relay " + status.describe());
    }
    for (Sidecar& sidecar : running_) {
        if (sidecar.pid != child) continue;
        sidecar.pid = 0;
        has_lost_evidence_ |= sidecar.keeps_evidence && !status.succeeded();
        // One that has exited has given its own reason.
        if (WIFSIGNALED(status.wait_status()))
            log_line(std::string(sidecar.name) + ' ' + status.describe());
    }
}

std::set<pid_t> Sidecars::children() const {
    std::set<pid_t> all;
    for (const Sidecar& sidecar : running_) all.insert(sidecar.pid);
    if (control_ && control_->relay) all.insert(control_->relay->pid);
    return all;
}

bool Sidecars::finish() {
    for (Sidecar& sidecar : running_) sidecar.socket = {};
    const Clock::time_point start = Clock::now();
    for (const Sidecar& sidecar : running_) {
        if (sidecar.pid == 0) continue;
        const auto patience = sidecar.keeps_evidence ? kTimeToFinishVideo : kTimeToLeave;
        if (const std::optional<ExitStatus> status = reap(sidecar.pid, start + patience)) {
            note_end(sidecar.pid, *status);
        } else if (sidecar.keeps_evidence) {
            log_line("the video is incomplete: '" + *options_.video + "' takes no more");
            has_lost_evidence_ = true;
        }
    }
    return !has_lost_evidence_;
}

}  // namespace goldpipe::launcher
