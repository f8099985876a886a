#include "host_decoder/server/renderer.h"

#include <poll.h>
#include <sys/eventfd.h>
#include <sys/socket.h>

#include "transport/pipe/ring_pipe.h"
#include "transport/pipe/socket.h"
#include "transport/system/log.h"

namespace goldpipe::host {

Renderer::Renderer(const Settings& settings, Screen::OpenViewer open_viewer)
    : guest(settings, std::move(open_viewer)),
      token_(settings.token),
      handshake_timeout_(settings.limits.handshake_milliseconds),
      ended_event_(::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)),
      spare_(::eventfd(0, EFD_CLOEXEC)) {
    if (!ended_event_) throw_errno("eventfd");
    guest.adopt_stream = [this](Descriptor socket, bool is_carried) {
        adopt(std::move(socket), {}, is_carried);
    };
}

const Descriptor* Renderer::serve(const Descriptor& listener, std::span<const Descriptor> others) {
    std::vector<pollfd> events{{ended_event_.get(), POLLIN}, {listener.get(), POLLIN}};
    for (const Descriptor& other : others) events.push_back({other.get(), POLLIN});
    while (true) {
        while (::poll(events.data(), events.size(), -1) < 0) {
            if (errno != EINTR) throw_errno("poll");
        }
        join_ended();  // First, so that a new stream can have the place of one that has ended.
        try {
            if (events[1].revents != 0) accept(listener);
        } catch (const std::system_error& error) {
            log_line(std::string("the renderer cannot take a connection: ") + error.what());
            // The cause is a shortage, and the listener would be ready again at once.
            std::this_thread::sleep_for(std::chrono::milliseconds(250));
        }
        for (std::size_t i = 0; i < others.size(); ++i) {
            if (events[2 + i].revents != 0) return &others[i];
        }
        if (!join_ended()) return nullptr;
    }
}

void Renderer::accept(const Descriptor& listener) {
    if (!spare_) spare_ = Descriptor(::eventfd(0, EFD_CLOEXEC));
    try {
        adopt(accept_from(listener));
    } catch (const std::system_error& error) {
        if (error.code() != std::errc::too_many_files_open || !spare_) throw;
        constexpr const char* kReason = "the renderer is out of descriptors (ulimit -n)";
        spare_ = {};
        log_line(std::string("a guest is refused: ") + kReason);
        wire::refuse_guest(accept_from(listener), kReason);
        spare_ = Descriptor(::eventfd(0, EFD_CLOEXEC));
    }
}

void Renderer::adopt(Descriptor socket) {
    adopt(std::move(socket), token_);
}

void Renderer::adopt(Descriptor socket, const wire::Token& token, bool is_carried) {
    Charge place(guest.quotas.streams);
    if (!place.try_grow(1)) return wire::refuse_guest(socket, guest.quotas.streams.complaint);
    start(
        std::move(place), std::move(socket),
        [this, token](const Descriptor& own, Tally& tally) {
            const wire::Admission admission = wire::admit_guest(own, token, handshake_timeout_);
            serve_stream(*admission.pipe, guest.process_for(admission.process), tally);
        },
        is_carried);
}

void Renderer::adopt_from_device(Descriptor socket, const std::shared_ptr<RingMemory>& ring) {
    if (!ring) return adopt(std::move(socket), {});

    const auto pipe_on = [ring](const Descriptor& doorbell) {
        return std::make_unique<RingPipe>(RingPipe::Side::kHost, ring,
                                          std::make_unique<SocketDoorbell>(doorbell));
    };
    Charge place(guest.quotas.streams);
    if (!place.try_grow(1))
        return wire::refuse_guest(*pipe_on(socket), guest.quotas.streams.complaint);
    start(std::move(place), std::move(socket),
          [this, pipe_on](const Descriptor& doorbell, Tally& tally) {
              const std::unique_ptr<Pipe> pipe = pipe_on(doorbell);
              serve_stream(*pipe, guest.process_for(wire::admit_guest(*pipe, handshake_timeout_)),
                           tally);
          });
}

void Renderer::start(Descriptor socket, Work work) {
    start(Charge(guest.quotas.streams), std::move(socket), std::move(work));
}

void Renderer::start(Charge place, Descriptor socket, Work work, bool is_carried) {
    const std::lock_guard lock(mutex_);
    Connection& connection = connections_.emplace_back(std::move(place), std::move(socket));
    connection.is_carried = is_carried;
    connection.tally.number = ++last_number_;
    try {
        connection.thread = std::jthread([this, &connection, work = std::move(work)] {
            try {
                work(connection.socket, connection.tally);
            } catch (const PipeClosed&) {
                // The guest left before its handshake was over.
            } catch (const std::exception& error) {
                log_line(std::string("the renderer closed a connection: ") + error.what());
            }
            connection.has_ended = true;
            ::eventfd_write(ended_event_.get(), 1);
        });
    } catch (const std::system_error& error) {
        connections_.pop_back();
        log_line(std::string("the renderer cannot start a thread: ") + error.what());
    }
}

bool Renderer::join_ended() {
    eventfd_t count = 0;
    ::eventfd_read(ended_event_.get(), &count);
    const std::lock_guard lock(mutex_);
    if (count != 0) {
        connections_.remove_if([this](const Connection& connection) {
            if (!connection.has_ended) return false;
            connection.tally.add_to(ended_counters_);
            ended_processes_.add(connection.tally);
            return true;
        });
    }
    return !connections_.empty();
}

bool Renderer::wind_down(std::chrono::milliseconds patience) {
    using std::chrono::steady_clock;
    {
        const std::lock_guard lock(mutex_);
        // One that is carried ends when its carrier has delivered the rest.
        for (const Connection& connection : connections_) {
            if (!connection.is_carried) ::shutdown(connection.socket.get(), SHUT_RD);
        }
    }
    const steady_clock::time_point deadline = steady_clock::now() + patience;
    while (join_ended()) {
        const auto left =
            std::chrono::ceil<std::chrono::milliseconds>(deadline - steady_clock::now());
        if (left.count() <= 0) return false;
        pollfd event{ended_event_.get(), POLLIN};
        ::poll(&event, 1, static_cast<int>(left.count()));
    }
    return true;
}

Status Renderer::status() {
    const Quotas& quotas = guest.quotas;
    const std::uint64_t stall = vitals().stall_milliseconds;
    const std::lock_guard lock(mutex_);
    Status status{ended_counters_,
                  quotas.gpu_memory.used(),
                  quotas.objects.used(),
                  quotas.contexts.used(),
                  quotas.streams.used(),
                  guest.screen.picture_count(),
                  stall,
                  guest.screen.mode()};
    for (const Connection& connection : connections_) connection.tally.add_to(status.counters);
    return status;
}

std::vector<ProcessFigures> Renderer::list_processes() {
    std::vector<ProcessFigures> presenters = guest.screen.reports.presenters();
    const std::lock_guard lock(mutex_);
    ProcessLedger ledger = ended_processes_;
    for (const Connection& connection : connections_) ledger.add(connection.tally);
    return ledger.list_after(std::move(presenters));
}

Vitals Renderer::vitals() {
    const std::lock_guard lock(mutex_);
    const Pulse::Clock::time_point now = Pulse::Clock::now();
    Vitals worst;
    for (Connection& connection : connections_) connection.tally.pulse.report(worst, now);
    return worst;
}

}  // namespace goldpipe::host
