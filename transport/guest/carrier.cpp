#include "transport/guest/carrier.h"

#include <sys/eventfd.h>
#include <sys/socket.h>

#include "transport/pipe/errors.h"
#include "transport/pipe/socket.h"
#include "transport/system/quiet_thread.h"

namespace goldpipe::guest {

Descriptor Carrier::open() {
    auto [near, far] = make_socket_pair();
    start();
    const std::lock_guard lock(mutex_);
    if (is_stopping_) throw PipeClosed("the other end closed the connection");
    waiting_.push_back(std::move(far));
    ::eventfd_write(bell_.get(), 1);
    return std::move(near);
}

void Carrier::start() {
    if (thread_.joinable()) return;
    bell_ = Descriptor(::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK));
    if (!bell_) throw_errno("eventfd");
    is_stopping_ = false;
    thread_ = start_quiet_thread([this] { run(); });
}

void Carrier::stop() {
    if (!thread_.joinable()) return;
    {
        const std::lock_guard lock(mutex_);
        is_stopping_ = true;
    }
    ::eventfd_write(bell_.get(), 1);
    thread_.join();
    bell_ = {};
}

void Carrier::run() {
    while (multiplexer_.is_running()) {
        try {
            if (!multiplexer_.step(bell_)) continue;
            eventfd_t count = 0;
            ::eventfd_read(bell_.get(), &count);
            const std::lock_guard lock(mutex_);
            for (Descriptor& socket : std::exchange(waiting_, {}))
                multiplexer_.open(std::move(socket));
            if (is_stopping_) return;
        } catch (const std::exception&) {
            // The next steps find the trunk closed, and tell each stream so.
            ::shutdown(trunk_.get(), SHUT_RDWR);
        }
    }
    const std::lock_guard lock(mutex_);
    is_stopping_ = true;
    waiting_.clear();
}

void Carrier::settle() {
    constexpr std::chrono::seconds kPatience{2};
    constexpr int kStepMilliseconds = 100;
    if (!thread_.joinable()) return;
    stop();
    const auto is_settled = [this] {
        return !multiplexer_.has_unsent() &&
               (multiplexer_.is_in_use() || !multiplexer_.has_channels());
    };
    const auto deadline = std::chrono::steady_clock::now() + kPatience;
    try {
        while (!is_settled() && std::chrono::steady_clock::now() < deadline)
            multiplexer_.step({}, kStepMilliseconds);
    } catch (const ProtocolError&) {
        ::shutdown(trunk_.get(), SHUT_RDWR);
    }
    if (multiplexer_.has_channels()) start();
}

}  // namespace goldpipe::guest
