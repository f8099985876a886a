// Serves one guest: accepts its connections, and gives each a thread.
#pragma once

#include <list>
#include <map>
#include <thread>

#include "host_decoder/server/stream.h"
#include "transport/wire/handshake.h"

namespace goldpipe::host {

class Renderer {
public:
    /// If the host's EGL does not start, guests are refused with the reason.
    explicit Renderer(const wire::Token& token);
    Renderer(const Renderer&) = delete;
    Renderer& operator=(const Renderer&) = delete;
    ~Renderer() = default;

    /// Until `stop` becomes readable.
    void serve(const Descriptor& listener, const Descriptor& stop);

    /// Lets each stream finish what it has been sent. False if some had not after `patience`.
    bool wind_down(std::chrono::milliseconds patience);

    [[nodiscard]] Counters counters() const;

private:
    struct Connection {
        Descriptor socket;
        Tally tally;
        std::atomic<bool> has_ended = false;
        std::jthread thread;
    };

    void accept(const Descriptor& listener);
    void run(Connection& connection);
    void join_ended();
    std::shared_ptr<Process> process_for(const wire::ProcessKey& key);

    const wire::Token token_;
    std::optional<Display> display_;
    std::string failure_;
    Descriptor ended_event_;

    std::mutex mutex_;
    std::map<wire::ProcessKey, std::weak_ptr<Process>> processes_;

    Counters ended_counters_;
    std::list<Connection> connections_;  ///< Last, so that the threads end before what they use.
};

}  // namespace goldpipe::host
