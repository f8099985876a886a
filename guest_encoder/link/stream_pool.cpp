#include "guest_encoder/link/stream_pool.h"

#include <cstdlib>

#include "transport/pipe/socket.h"
#include "transport/system/log.h"
#include "transport/system/random.h"

namespace goldpipe::guest {
namespace {

constexpr std::size_t kMostIdleStreams = 2;

std::string_view setting(const char* name) {
    const char* const value = ::secure_getenv(name);
    return value != nullptr ? value : "";
}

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

std::shared_ptr<Stream> StreamPool::connect() {
    const std::string_view address_text = setting(kAddressVariable);
    if (address_text.empty()) {
        throw NoHost(std::string("no renderer to connect to: ") + kAddressVariable +
                     " is not set (start the program with `goldpipe run`)");
    }

    // Held throughout, so that a fork on another thread finds every socket in `open_`.
    const std::lock_guard lock(mutex_);
    try {
        const Address address = Address::parse(address_text);
        if (!key_) key_ = random_bytes<sizeof(wire::ProcessKey)>();
        const wire::Hello hello{
            .features = address.transport == Transport::kSharedMemory ? wire::kRingFeature : 0,
            .process = *key_,
            .token = wire::make_token(setting(kTokenVariable))};
        auto stream = std::make_shared<Stream>(connect_to(address, wire::kHandshakeTimeout), hello);
        std::erase_if(open_, [](const auto& each) { return each.expired(); });
        open_.push_back(stream);
        return stream;
    } catch (const std::exception& error) {
        throw NoHost("cannot use the renderer at " + std::string(address_text) + ": " +
                     error.what());
    }
}

void StreamPool::after_fork_in_child() {
    for (const std::weak_ptr<Stream>& each : open_) {
        if (std::shared_ptr<Stream> stream = each.lock()) {
            stream->close_inherited_socket();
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
