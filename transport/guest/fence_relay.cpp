#include "transport/guest/fence_relay.h"

#include <poll.h>
#include <sys/eventfd.h>

#include <map>
#include <mutex>

#include "transport/guest/per_process.h"
#include "transport/guest/stream_pool.h"
#include "transport/system/quiet_thread.h"
#include "transport/wire/screen_messages.h"

namespace goldpipe::guest {
namespace {

void require_host(bool is_there) {
    if (!is_there) throw PipeClosed("the renderer has gone");
}

/// Signals fences as the host reports their points.
class Signals {
public:
    wire::Signal add(Fence& fence) {
        const std::lock_guard lock(mutex_);
        require_host(!has_ended_);
        return triggers_.try_emplace(wire::Signal{++last_}, fence).first->first;
    }

    void run() {
        try {
            stream->send(Op::kStreamSignals);
            stream->flush();
            while (true) {
                const auto signal = stream->receive().read<wire::Signal>();
                const std::lock_guard lock(mutex_);
                triggers_.erase(signal);
            }
        } catch (const std::exception&) {
            StreamPool::instance().notice_loss();
            const std::lock_guard lock(mutex_);
            has_ended_ = true;
            triggers_.clear();
        }
    }

    const std::shared_ptr<Stream> stream = StreamPool::instance().connect(Use::kEvents);

private:
    std::mutex mutex_;
    std::map<wire::Signal, FenceTrigger> triggers_;
    std::uint64_t last_ = 0;
    bool has_ended_ = false;
};

/// Opens the host's gates as their fences signal.
class Gates {
public:
    Gates() {
        if (!added_) throw_errno("eventfd");
    }

    wire::Gate add(const Fence& fence) {
        const std::lock_guard lock(mutex_);
        closed_.emplace(wire::Gate{++last_}, fence);
        ::eventfd_write(added_.get(), 1);
        return wire::Gate{last_};
    }

    void run() {
        try {
            while (true) {
                std::vector<pollfd> watched = open_what_has_signalled();
                stream->flush();
                ::poll(watched.data(), watched.size(), -1);
                if (watched.front().revents != 0) return;
            }
        } catch (const std::exception&) {
            // The host has gone, and its gates with it.
        }
    }

    const std::shared_ptr<Stream> stream = StreamPool::instance().connect(Use::kEvents);

private:
    /// Returns what to wait for next, the end of the host first.
    std::vector<pollfd> open_what_has_signalled() {
        const std::lock_guard lock(mutex_);
        eventfd_t count = 0;
        ::eventfd_read(added_.get(), &count);
        std::vector<pollfd> watched{{stream->lifeline().get(), POLLRDHUP}, {added_.get(), POLLIN}};
        std::erase_if(closed_, [&](const auto& entry) {
            const auto& [gate, fence] = entry;
            if (!fence.has_signalled()) {
                watched.push_back({fence.fd(), POLLIN});
                return false;
            }
            stream->send(Op::kOpenGate, gate);
            return true;
        });
        return watched;
    }

    const Descriptor added_{::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)};
    std::mutex mutex_;
    std::map<wire::Gate, Fence> closed_;
    std::uint64_t last_ = 0;
};

/// The one that talks to the same renderer as `stream` does. Its thread is running.
template <typename Relay>
std::shared_ptr<Relay> relay_for(const Stream& stream) {
    struct Latest {
        std::mutex mutex;
        std::shared_ptr<Relay> relay;
    };
    auto& [mutex, relay] = per_process<Latest>();
    const std::lock_guard lock(mutex);
    if (!stream.is_lost() && (!relay || relay->stream->is_lost())) {
        const auto fresh = std::make_shared<Relay>();
        start_quiet_thread([fresh] { fresh->run(); }).detach();
        relay = fresh;
    }
    require_host(!stream.is_lost());
    return relay;
}

}  // namespace

Fence fence_after(Stream& stream) {
    Fence fence;
    stream.send(Op::kSignal, relay_for<Signals>(stream)->add(fence));
    stream.flush();
    return fence;
}

void hold_until(Stream& stream, const Fence& fence) {
    if (!fence.has_signalled()) stream.send(Op::kPassGate, relay_for<Gates>(stream)->add(fence));
}

}  // namespace goldpipe::guest
