#include "transport/guest/fence.h"

#include <poll.h>
#include <sys/socket.h>

#include <array>

#include "transport/pipe/socket.h"
#include "transport/system/quiet_thread.h"

// A fence is one end of a socket pair, and signals when the other end closes. To merge two fences,
// the new one's far end is sent down each of them. It lies unread in their triggers' queues, and so
// the kernel closes it when the last of those has gone. A fence that has no trigger to send to (a
// merged one, or a foreign descriptor) is watched by a thread instead.

namespace goldpipe {
namespace {

/// Keeps `end` open until `fence` signals.
void hold_until(const Fence& fence, const std::shared_ptr<Descriptor>& end) {
    const std::byte carrier{};
    if (send_if_room(fence.fd(), {&carrier, 1}, *end) || fence.has_signalled()) return;
    start_quiet_thread([fence, end] { fence.wait(); }).detach();
}

}  // namespace

Fence::Fence(Descriptor descriptor)
    : descriptor_(descriptor ? std::make_shared<Descriptor>(std::move(descriptor)) : nullptr) {}

Fence Fence::merge(const Fence& one, const Fence& other) {
    if (one.has_signalled()) return other;
    if (other.has_signalled()) return one;
    auto [near, far] = make_socket_pair();
    // The kernel would close `far` with unread bytes in it, and pollers would see that as an error.
    ::shutdown(near.get(), SHUT_WR);
    const auto end = std::make_shared<Descriptor>(std::move(far));
    hold_until(one, end);
    hold_until(other, end);
    return Fence(std::move(near));
}

bool Fence::wait(Timeout timeout) const {
    using Clock = std::chrono::steady_clock;
    if (!descriptor_) return true;
    const Uncancellable uncancellable;
    const Clock::time_point start = Clock::now();
    while (true) {
        timespec left{};
        if (timeout) {
            const auto count =
                std::max<std::int64_t>((*timeout - (Clock::now() - start)).count(), 0);
            left = {static_cast<time_t>(count / std::nano::den),
                    static_cast<long>(count % std::nano::den)};
        }
        pollfd request{fd(), POLLIN};
        const int ready = ::ppoll(&request, 1, timeout ? &left : nullptr, nullptr);
        if (ready >= 0 || errno != EINTR) return ready != 0;
    }
}

int Fence::duplicate() const {
    const int copy = descriptor_ ? Descriptor::copy_of(fd()).release() : -1;
    if (copy < 0) wait();
    return copy;
}

FenceTrigger::FenceTrigger(Fence& fence) {
    auto [near, far] = make_socket_pair();
    fence = Fence(std::move(near));
    socket_ = std::move(far);
}

FenceTrigger::~FenceTrigger() {
    if (!socket_) return;
    // Closing would do, were it not that a forked child may hold a copy.
    ::shutdown(socket_.get(), SHUT_RDWR);
    std::array<std::byte, 64> carriers{};
    while (::recv(socket_.get(), carriers.data(), carriers.size(), MSG_DONTWAIT) > 0) {
    }
}

}  // namespace goldpipe
