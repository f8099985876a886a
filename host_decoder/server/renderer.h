// Serves one guest: accepts its connections, and gives each a thread.
#pragma once

#include <list>
#include <thread>

#include "host_decoder/decoders/stream.h"
#include "host_decoder/limits/data_limit.h"
#include "host_decoder/server/process_ledger.h"
#include "host_decoder/state/guest.h"
#include "transport/pipe/ring_layout.h"
#include "transport/wire/handshake.h"

namespace goldpipe::host {

class Renderer {
public:
    /// What a thread does with its socket. It ends when that is shut down.
    using Work = std::function<void(const Descriptor&, Tally&)>;

    /// Throws std::runtime_error if the host's EGL does not start.
    Renderer(const Settings& settings, Screen::OpenViewer open_viewer);
    Renderer(const Renderer&) = delete;
    Renderer& operator=(const Renderer&) = delete;
    ~Renderer() = default;

    /// Returns the first of `others` to be readable, or null when the last connection ends. The
    /// listener may be empty.
    const Descriptor* serve(const Descriptor& listener, std::span<const Descriptor> others);

    // These three may be called from any thread.
    void adopt(Descriptor socket);
    /// A stream that came through one of the guest's devices, and so needs no token. If it has a
    /// `ring`, the socket is its doorbell.
    void adopt_from_device(Descriptor socket, const std::shared_ptr<RingMemory>& ring = nullptr);
    /// For work that is no stream.
    void start(Descriptor socket, Work work);

    /// Lets each stream finish what it has been sent. False if some had not after `patience`.
    bool wind_down(std::chrono::milliseconds patience);
    Status status();
    std::vector<ProcessFigures> list_processes();
    Vitals vitals();

    Guest guest;

private:
    struct Connection {
        Connection(Charge its_place, Descriptor its_socket)
            : place(std::move(its_place)), socket(std::move(its_socket)) {}

        Charge place;
        DataAllowance room;
        Descriptor socket;
        bool is_carried = false;
        Tally tally;
        std::atomic<bool> has_ended = false;
        std::jthread thread;
    };

    void accept(const Descriptor& listener);
    void adopt(Descriptor socket, const wire::Token& token, bool is_carried = false);
    void start(Charge place, Descriptor socket, Work work, bool is_carried = false);
    /// Returns whether any are left.
    bool join_ended();

    const wire::Token token_;
    const std::chrono::milliseconds handshake_timeout_;
    Descriptor ended_event_;
    Descriptor spare_;  ///< Makes way for a caller who has to be told that there are no more.
    std::mutex mutex_;
    Counters ended_counters_;
    ProcessLedger ended_processes_;
    std::uint32_t last_number_ = 0;
    std::list<Connection> connections_;  ///< Last, so that the threads end before what they use.
};

}  // namespace goldpipe::host
