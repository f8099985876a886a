#include "transport/guest/stream_pool.h"

#include <pthread.h>
#include <sys/socket.h>

#include "transport/pipe/socket.h"
#include "transport/system/log.h"

namespace goldpipe::guest {
namespace {

constexpr std::size_t kMostIdleStreams = 2;

/// Cleared by each new epoch.
std::atomic_flag has_reported_loss;

}  // namespace

void report_lost_host(const std::exception& cause) noexcept {
    if (has_reported_loss.test_and_set()) return;
    try {
        StreamPool::instance().notice_loss();
        log_line(std::string("lost the connection to the renderer: ") + cause.what());
    } catch (const std::exception&) {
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
    end_epoch_if_lost();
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
        if (stream->is_lost()) return;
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
    end_epoch_if_lost();
    while (true) {
        const auto epoch = epoch_ ? epoch_ : std::make_shared<Epoch>();
        auto stream = std::make_shared<Stream>(guest::connect(to, use, epoch->key), epoch);
        // It may be the next renderer that has answered, and that knows nothing of this epoch.
        if (end_epoch_if_lost()) continue;
        if (!std::exchange(epoch_, epoch)) has_reported_loss.clear();
        open_.push_back({stream, use});
        return stream;
    }
}

void StreamPool::notice_loss() {
    const std::lock_guard lock(mutex_);
    end_epoch_if_lost();
}

bool StreamPool::end_epoch_if_lost() {
    std::erase_if(open_, [](const Open& each) { return each.stream.expired(); });
    std::vector<std::shared_ptr<Stream>> members;
    for (const auto& [stream, use] : open_) {
        // An anchor's socket is about to be given away.
        const std::shared_ptr<Stream> member = use != Use::kAnchor ? stream.lock() : nullptr;
        if (member && !member->is_lost()) members.push_back(member);
    }
    if (std::ranges::none_of(members, [](auto& each) { return has_hung_up(each->lifeline()); }))
        return false;

    std::exchange(epoch_, nullptr)->is_over = true;
    ++mark_count;
    idle_.clear();
    // That wakes whoever waits, and makes a renderer that is still there free the rest.
    for (const auto& member : members) ::shutdown(member->lifeline().get(), SHUT_RDWR);
    return true;
}

void StreamPool::after_fork_in_child() {
    for (const Open& each : open_) {
        if (std::shared_ptr<Stream> stream = each.stream.lock()) {
            stream->take_socket();  // So that the host still notices when the parent dies.
            inherited_.push_back(std::move(stream));
        }
    }
    open_.clear();
    idle_.clear();
    epoch_.reset();
    mutex_.unlock();
}

}  // namespace goldpipe::guest
