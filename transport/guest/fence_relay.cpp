#include "transport/guest/fence_relay.h"

#include <poll.h>
#include <sys/eventfd.h>

#include "transport/system/quiet_thread.h"

namespace goldpipe::guest {
namespace {

void require_host(bool is_there) {
    if (!is_there) throw PipeClosed("the renderer has gone");
}

}  // namespace

wire::Signal FenceRelay::add_signal(Fence& fence) {
    const std::lock_guard starting(starting_);
    start(signals_, &FenceRelay::relay_signals);
    const std::lock_guard lock(mutex_);
    require_host(!has_ended_);
    return triggers_.try_emplace(wire::Signal{++last_number_}, fence).first->first;
}

wire::Gate FenceRelay::add_gate(std::shared_ptr<const Fence> fence) {
    const std::lock_guard starting(starting_);
    if (!bell_) bell_ = Descriptor(::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK));
    if (!bell_) throw_errno("eventfd");
    start(gates_, &FenceRelay::relay_gates);
    const std::lock_guard lock(mutex_);
    require_host(!has_ended_);
    ::eventfd_write(bell_.get(), 1);
    return closed_.emplace(wire::Gate{++last_number_}, std::move(fence)).first->first;
}

void FenceRelay::start(Helper& helper, void (FenceRelay::*work)()) {
    if (helper.thread.joinable()) return;
    helper.channel.emplace(open_line_());
    helper.thread = start_quiet_thread([this, work] {
        try {
            (this->*work)();
        } catch (const std::exception&) {
            // The host has gone, or the relay is being stopped.
        }
        const std::lock_guard lock(mutex_);
        has_ended_ = true;
        triggers_.clear();
        emptied_.notify_all();
    });
}

void FenceRelay::relay_signals() {
    client::Channel& channel = *signals_.channel;
    message::StreamSignals(channel);
    channel.flush();
    while (true) {
        const wire::Signal signal = feed::StreamSignals(channel);
        const std::lock_guard lock(mutex_);
        triggers_.erase(signal);
        if (triggers_.empty()) emptied_.notify_all();
    }
}

void FenceRelay::relay_gates() {
    client::Channel& channel = *gates_.channel;
    while (true) {
        std::vector<pollfd> watched{{channel.lifeline().get(), POLLRDHUP}, {bell_.get(), POLLIN}};
        std::vector<wire::Gate> opened;
        {
            const std::lock_guard lock(mutex_);
            eventfd_t count = 0;
            ::eventfd_read(bell_.get(), &count);
            if (has_ended_) return;
            for (const auto& [gate, fence] : closed_) {
                if (fence->has_signalled()) {
                    opened.push_back(gate);
                } else {
                    watched.push_back({fence->fd(), POLLIN});
                }
            }
        }
        for (const wire::Gate gate : opened) message::OpenGate(channel, gate);
        channel.flush();
        {
            const std::lock_guard lock(mutex_);
            for (const wire::Gate gate : opened) closed_.erase(gate);
        }
        ::poll(watched.data(), watched.size(), -1);
        if (watched.front().revents != 0) channel.receive();  // It throws: the host has gone.
    }
}

void FenceRelay::stop() {
    {
        const std::lock_guard lock(mutex_);
        has_ended_ = true;
    }
    if (bell_) ::eventfd_write(bell_.get(), 1);
    if (signals_.channel) signals_.channel->hang_up();
    for (Helper* const helper : {&signals_, &gates_}) {
        if (helper->thread.joinable()) helper->thread.join();
        helper->channel.reset();
    }
    bell_ = {};
    const std::lock_guard lock(mutex_);
    closed_.clear();
    has_ended_ = false;
}

void FenceRelay::rest() {
    constexpr std::chrono::seconds kPatience{1};
    std::unique_lock lock(mutex_);
    emptied_.wait_for(lock, kPatience, [this] { return triggers_.empty() || !closed_.empty(); });
    lock.unlock();

    const std::lock_guard starting(starting_);
    lock.lock();
    const bool has_work = !has_ended_ && (!triggers_.empty() || !closed_.empty());
    lock.unlock();
    if (!has_work) stop();
}

}  // namespace goldpipe::guest
