#include "host_decoder/server/renderer.h"

#include <poll.h>
#include <sys/eventfd.h>
#include <sys/socket.h>

#include "transport/pipe/socket.h"
#include "transport/system/log.h"

namespace goldpipe::host {

Renderer::Renderer(const Settings& settings, Screen::OpenViewer open_viewer)
    : guest(settings, std::move(open_viewer)),
      token_(settings.token),
      ended_event_(::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
    if (!ended_event_) throw_errno("eventfd");
}

const Descriptor* Renderer::serve(const Descriptor& listener, std::span<const Descriptor> others) {
    std::vector<pollfd> events{{ended_event_.get(), POLLIN}, {listener.get(), POLLIN}};
    for (const Descriptor& other : others) events.push_back({other.get(), POLLIN});
    while (true) {
        while (::poll(events.data(), events.size(), -1) < 0) {
            if (errno != EINTR) throw_errno("poll");
        }
        if (events[0].revents != 0) join_ended();
        try {
            if (events[1].revents != 0) adopt(accept_from(listener));
        } catch (const std::system_error& error) {
            log_line(std::string("the renderer cannot take a connection: ") + error.what());
            // The cause is a shortage, and the listener would be ready again at once.
            std::this_thread::sleep_for(std::chrono::milliseconds(250));
        }
        for (std::size_t i = 0; i < others.size(); ++i) {
            if (events[2 + i].revents != 0) return &others[i];
        }
        if (connections_.empty()) return nullptr;
    }
}

void Renderer::adopt(Descriptor socket) {
    Connection& connection = connections_.emplace_back();
    connection.socket = std::move(socket);
    try {
        connection.thread = std::jthread([this, &connection] { run(connection); });
    } catch (const std::system_error& error) {
        connections_.pop_back();
        log_line(std::string("the renderer cannot start a thread: ") + error.what());
    }
}

void Renderer::run(Connection& connection) {
    try {
        const wire::Admission admission = wire::admit_guest(connection.socket, token_);
        serve_stream(*admission.pipe, process_for(admission.process), connection.tally);
    } catch (const PipeClosed&) {
        // The guest left before its handshake was over.
    } catch (const std::exception& error) {
        log_line(std::string("the renderer closed a connection: ") + error.what());
    }
    connection.has_ended = true;
    ::eventfd_write(ended_event_.get(), 1);
}

void Renderer::join_ended() {
    eventfd_t count = 0;
    ::eventfd_read(ended_event_.get(), &count);
    connections_.remove_if([this](const Connection& connection) {
        if (!connection.has_ended) return false;
        connection.tally.add_to(ended_counters_);
        return true;
    });
    const std::lock_guard lock(mutex_);
    std::erase_if(processes_, [](const auto& entry) { return entry.second.expired(); });
}

std::shared_ptr<Process> Renderer::process_for(const wire::ProcessKey& key) {
    const std::lock_guard lock(mutex_);
    std::shared_ptr<Process> process = processes_[key].lock();
    if (!process) processes_[key] = process = std::make_shared<Process>(guest, guest.display);
    return process;
}

bool Renderer::wind_down(std::chrono::milliseconds patience) {
    using std::chrono::steady_clock;
    for (const Connection& connection : connections_) ::shutdown(connection.socket.get(), SHUT_RD);

    const steady_clock::time_point deadline = steady_clock::now() + patience;
    while (!connections_.empty()) {
        const auto left =
            std::chrono::ceil<std::chrono::milliseconds>(deadline - steady_clock::now());
        if (left.count() <= 0) return false;
        pollfd event{ended_event_.get(), POLLIN};
        ::poll(&event, 1, static_cast<int>(left.count()));
        join_ended();
    }
    return true;
}

Counters Renderer::counters() const {
    Counters total = ended_counters_;
    for (const Connection& connection : connections_) connection.tally.add_to(total);
    return total;
}

}  // namespace goldpipe::host
