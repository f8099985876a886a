// Serves one guest: accepts its connections, and gives each a thread.
#pragma once

#include <list>
#include <map>
#include <thread>

#include "host_decoder/server/guest.h"
#include "host_decoder/server/stream.h"
#include "transport/wire/handshake.h"

namespace goldpipe::host {

class Renderer {
public:
    /// Throws std::runtime_error if the host's EGL does not start.
    Renderer(const Settings& settings, Screen::OpenViewer open_viewer);
    Renderer(const Renderer&) = delete;
    Renderer& operator=(const Renderer&) = delete;
    ~Renderer() = default;

    /// Returns the first of `others` to be readable, or null when the last connection ends. The
    /// listener may be empty.
    const Descriptor* serve(const Descriptor& listener, std::span<const Descriptor> others);
    void adopt(Descriptor socket);

    /// Lets each stream finish what it has been sent. False if some had not after `patience`.
    bool wind_down(std::chrono::milliseconds patience);

    [[nodiscard]] Counters counters() const;
    Guest guest;

private:
    struct Connection {
        Descriptor socket;
        Tally tally;
        std::atomic<bool> has_ended = false;
        std::jthread thread;
    };

    void run(Connection& connection);
    void join_ended();
    std::shared_ptr<Process> process_for(const wire::ProcessKey& key);

    const wire::Token token_;

    Descriptor ended_event_;

    std::mutex mutex_;
    std::map<wire::ProcessKey, std::weak_ptr<Process>> processes_;

    Counters ended_counters_;
    std::list<Connection> connections_;  ///< Last, so that the threads end before what they use.
};

}  // namespace goldpipe::host
