// Items on their way from any of the host's threads to the one that sends them to the guest.
#pragma once

#include <poll.h>
#include <sys/eventfd.h>

#include <array>
#include <deque>
#include <mutex>

#include "transport/pipe/pipe.h"
#include "transport/system/descriptor.h"

namespace goldpipe::host {

template <typename Item>
class Mailbox {
public:
    Mailbox() : bell_(::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
        if (!bell_) throw_errno("eventfd");
    }

    /// False if it is full, because the guest does not read.
    bool post(Item item) {
        const std::lock_guard lock(mutex_);
        if (items_.size() == kCapacity) return false;
        items_.push_back(std::move(item));
        ::eventfd_write(bell_.get(), 1);
        return true;
    }

    /// Waits for news, and returns all the items. Throws PipeClosed when the guest leaves `pipe`.
    std::deque<Item> collect(const Pipe& pipe) {
        std::array<pollfd, 2> events{{{bell_.get(), POLLIN}, {pipe.lifeline().get(), POLLRDHUP}}};
        ::poll(events.data(), events.size(), -1);
        if (events[1].revents != 0) throw PipeClosed("the guest left");
        const std::lock_guard lock(mutex_);
        eventfd_t count = 0;
        ::eventfd_read(bell_.get(), &count);
        return std::exchange(items_, {});
    }

private:
    static constexpr std::size_t kCapacity = 65536;

    const Descriptor bell_;
    std::mutex mutex_;
    std::deque<Item> items_;
};

}  // namespace goldpipe::host
