// Carries a process's streams inside its trunk, where that is a socket which cannot pass others.
#pragma once

#include <mutex>
#include <thread>
#include <vector>

#include "transport/pipe/multiplexer.h"

namespace goldpipe::guest {

/// One thread calls it at a time. It has a thread of its own while it carries anything.
class Carrier {
public:
    /// `trunk` must outlive it.
    explicit Carrier(const Descriptor& trunk) : trunk_(trunk), multiplexer_(trunk) {}
    Carrier(const Carrier&) = delete;
    Carrier& operator=(const Carrier&) = delete;
    ~Carrier() { stop(); }

    /// A socket whose other end is, in effect, the renderer's.
    Descriptor open();
    /// Waits, but not for long, until what was written to those has gone into the trunk. If all are
    /// closed, it is then left with no thread and no descriptor.
    void settle();

private:
    void start();
    void stop();
    void run();

    const Descriptor& trunk_;
    Multiplexer multiplexer_;  ///< The thread's, while there is one.
    Descriptor bell_;
    std::mutex mutex_;  ///< Guards the next two.
    std::vector<Descriptor> waiting_;
    bool is_stopping_ = false;
    std::thread thread_;
};

}  // namespace goldpipe::guest
