#include "launcher/session/renderer.h"

#include <fcntl.h>

#include "launcher/process/children.h"
#include "transport/system/log.h"
#include "transport/system/random.h"

namespace goldpipe::launcher {
namespace {

constexpr std::chrono::seconds kTimeToStop{5};
/// A host that has answered at all, or a renderer of our own, may still have a driver to load.
constexpr std::chrono::seconds kTimeToStart{20};
/// For connecting, and as much again for the answer.
constexpr std::chrono::milliseconds kTimeToAnswer{750};

}  // namespace

Renderer::Renderer(const SessionOptions& options, GpuMode mode, const PrivateFolder& folder,
                   const InheritedSignals& signals) {
    const bool is_software = mode == GpuMode::kSoftware;
    const bool is_remote = options.connect && !is_software;
    const host::Settings settings{.display = options.display,
                                  .device = is_software ? -1 : options.device,
                                  .is_software = is_software,
                                  .wants_window = !options.headless && (is_remote || has_display()),
                                  .keeps_x11_frames = options.screenshot.has_value()};
    if (is_remote) {
        join(*options.connect, settings, options.transport);
    } else {
        start(settings, options.transport.value_or(Transport::kSharedMemory), folder, signals);
    }
    // The supervisor waits for nothing but signals.
    const int socket = link_->socket().get();
    ::fcntl(socket, F_SETOWN, ::getpid());
    ::fcntl(socket, F_SETFL, ::fcntl(socket, F_GETFL) | O_ASYNC);
}

Renderer::~Renderer() = default;

void Renderer::start(host::Settings settings, Transport transport, const PrivateFolder& folder,
                     const InheritedSignals& signals) {
    child_.emplace(signals);

    // A Unix socket is guarded by its folder.
    const bool is_tcp = transport == Transport::kTcp;
    if (is_tcp) token = random_token();
    settings.token = wire::make_token(token);
    link_.emplace(std::move(child_->control), settings, kTimeToStart);
    // Only the renderer keeps it open, so that guests are refused once the renderer has gone.
    const Listener listener = listen_on({transport, is_tcp ? "127.0.0.1" : folder.path() / "pipe"});
    address = listener.address;
    link_->send({host::Request::Kind::kListen}, listener.socket);
}

void Renderer::join(const Address& service, host::Settings settings,
                    std::optional<Transport> transport) {
    token = random_token();
    settings.token = wire::make_token(token);
    address = service;
    if (service.transport != Transport::kTcp)
        address.transport = transport.value_or(Transport::kSharedMemory);
    try {
        const char* const hosts_token = std::getenv(kTokenVariable);
        Descriptor socket = connect_to(service, kTimeToAnswer);
        wire::open_session(socket, wire::make_token(hosts_token != nullptr ? hosts_token : ""),
                           kTimeToAnswer);
        link_.emplace(std::move(socket), settings, kTimeToStart);
    } catch (const std::exception& error) {
        throw RendererUnavailable("cannot use the host at " + to_string(service) + ": " +
                                  error.what());
    }
}

void Renderer::note_death(ExitStatus status) {
    child_->pid = 0;
    link_.reset();
    log_line("the renderer " + status.describe());
}

bool Renderer::is_dismissed() {
    try {
        if (link_) link_->catch_up();
    } catch (const PipeClosed&) {
        if (!child_ && !link_->is_window_closed()) {
            log_line("the host has closed the connection");
            link_.reset();
        }
    }
    return link_ && link_->is_window_closed();
}

std::optional<Renderer::Results> Renderer::stop(bool wants_picture) {
    if (!link_) return std::nullopt;
    std::optional<Results> results;
    const Clock::time_point deadline = Clock::now() + kTimeToStop;
    try {
        const host::Counters counters = link_->count(host::Request::Kind::kWindDown);
        results = {counters, wants_picture ? std::optional(link_->screenshot()) : std::nullopt};
    } catch (const PipeClosed& failure) {
        if (!child_) log_line(std::string("the host gave no results: ") + failure.what());
    }
    link_.reset();
    if (!child_) return results;

    const std::optional<ExitStatus> status =
        reap(child_->pid, results ? Clock::now() + kTimeToStop : deadline);
    if (!status) {
        log_line("the renderer did not stop within " + std::to_string(kTimeToStop.count()) +
                 " seconds, and was killed");
        return results;
    }
    if (!status->succeeded()) note_death(*status);
    child_->pid = 0;
    return results;
}

}  // namespace goldpipe::launcher
