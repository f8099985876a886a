#include "transport/link/fence_relay.h"

#include <poll.h>
#include <sys/eventfd.h>

#include <map>
#include <mutex>

#include "transport/link/stream_pool.h"
#include "transport/system/per_process.h"
#include "transport/system/quiet_thread.h"
#include "transport/wire/screen_messages.h"

namespace goldpipe::guest {
namespace {

/// Signals fences as the host reports their points.
class Signals {
public:
    wire::Signal add(Fence& fence) {
        const std::lock_guard lock(mutex_);
        if (has_lost_host_) throw PipeClosed("the renderer has gone");
        if (last_ == 0) {
            const std::shared_ptr<Stream> stream = StreamPool::instance().connect(Use::kEvents);
            stream->send(Op::kStreamSignals);
            stream->flush();
            start_quiet_thread([this, stream] { run(*stream); }).detach();
        }
        return triggers_.try_emplace(wire::Signal{++last_}, fence).first->first;
    }

private:
    void run(Stream& stream) {
        try {
            while (true) {
                const auto signal = stream.receive().read<wire::Signal>();
                const std::lock_guard lock(mutex_);
                triggers_.erase(signal);
            }
        } catch (const std::exception&) {
            const std::lock_guard lock(mutex_);
            has_lost_host_ = true;
            triggers_.clear();
        }
    }

    std::mutex mutex_;
    std::map<wire::Signal, FenceTrigger> triggers_;
    std::uint64_t last_ = 0;
    bool has_lost_host_ = false;
};

/// Opens the host's gates as their fences signal.
class Gates {
public:
    wire::Gate add(const Fence& fence) {
        const std::lock_guard lock(mutex_);
        if (!added_) {
            Descriptor added(::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK));
            if (!added) throw_errno("eventfd");
            const std::shared_ptr<Stream> stream = StreamPool::instance().connect(Use::kEvents);
            start_quiet_thread([this, stream] { run(*stream); }).detach();
            added_ = std::move(added);
        }
        closed_.emplace(wire::Gate{++last_}, fence);
        ::eventfd_write(added_.get(), 1);
        return wire::Gate{last_};
    }

private:
    void run(Stream& stream) {
        try {
            while (true) {
                std::vector<pollfd> watched = open_what_has_signalled(stream);
                stream.flush();
                ::poll(watched.data(), watched.size(), -1);
            }
        } catch (const std::exception&) {
            // The host has gone, and its gates with it.
        }
    }

    /// Returns what to wait for next.
    std::vector<pollfd> open_what_has_signalled(Stream& stream) {
        const std::lock_guard lock(mutex_);
        eventfd_t count = 0;
        ::eventfd_read(added_.get(), &count);
        std::vector<pollfd> watched{{added_.get(), POLLIN}};
        std::erase_if(closed_, [&](const auto& entry) {
            const auto& [gate, fence] = entry;
            if (!fence.has_signalled()) {
                watched.push_back({fence.fd(), POLLIN});
                return false;
            }
            stream.send(Op::kOpenGate, gate);
            return true;
        });
        return watched;
    }

    std::mutex mutex_;
    Descriptor added_;
    std::map<wire::Gate, Fence> closed_;
    std::uint64_t last_ = 0;
};

}  // namespace

Fence fence_after(Stream& stream) {
    Fence fence;
    stream.send(Op::kSignal, per_process<Signals>().add(fence));
    stream.flush();
    return fence;
}

void hold_until(Stream& stream, const Fence& fence) {
    if (!fence.has_signalled()) stream.send(Op::kPassGate, per_process<Gates>().add(fence));
}

}  // namespace goldpipe::guest
