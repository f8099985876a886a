#include "transport/link/stream_pool.h"

#include <pthread.h>

#include <cstdlib>

#include "transport/system/log.h"
#include "transport/system/random.h"

namespace goldpipe::guest {
namespace {

constexpr std::size_t kMostIdleStreams = 2;

}  // namespace

void report_lost_host(const std::exception& cause) noexcept {
    static std::atomic_flag has_said_so;
    if (has_said_so.test_and_set()) return;
    try {
        log_line(std::string("lost the connection to the renderer: ") + cause.what());
    } catch (const std::bad_alloc&) {
        log_line("lost the connection to the renderer");
    }
}

StreamPool& StreamPool::instance() {
    static auto* const pool = new StreamPool;
    return *pool;
}

StreamPool::StreamPool() {
    ::pthread_atfork([] { instance().mutex_.lock(); }, [] { instance().mutex_.unlock(); },
                     [] { instance().after_fork_in_child(); });
}

std::shared_ptr<Stream> StreamPool::take() {
    std::unique_lock lock(mutex_);
    if (idle_.empty()) {
        lock.unlock();
        return connect();
    }
    std::shared_ptr<Stream> stream = std::move(idle_.back());
    idle_.pop_back();
    return stream;
}

void StreamPool::give_back(std::shared_ptr<Stream> stream) noexcept {
    try {
        stream->flush();
        std::unique_lock lock(mutex_);
        if (idle_.size() < kMostIdleStreams) return idle_.push_back(std::move(stream));
        lock.unlock();
        stream->drain();  // Other streams may be waiting for its marks.
    } catch (const std::exception&) {
        // The host has gone, and the stream is of no more use.
    }
}

std::shared_ptr<Stream> StreamPool::connect(Use use) {
    const Route to = route();

    // Held throughout, so that a fork on another thread finds every socket in `open_`.
    const std::lock_guard lock(mutex_);
    if (!key_) key_ = random_bytes<sizeof(wire::ProcessKey)>();
    auto stream = std::make_shared<Stream>(guest::connect(to, use, *key_));
    std::erase_if(open_, [](const auto& each) { return each.expired(); });
    open_.push_back(stream);
    return stream;
}

void StreamPool::after_fork_in_child() {
    for (const std::weak_ptr<Stream>& each : open_) {
        if (std::shared_ptr<Stream> stream = each.lock()) {
            stream->take_socket();  // So that the host still notices when the parent dies.
            inherited_.push_back(std::move(stream));
        }
    }
    open_.clear();
    idle_.clear();
    key_.reset();
    last_ticket = 0;
    mutex_.unlock();
}

}  // namespace goldpipe::guest
