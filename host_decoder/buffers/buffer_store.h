// A guest's colour buffers, which all of its processes can reach by key.
#pragma once

#include <map>

#include "host_decoder/buffers/colour_buffer.h"
#include "transport/system/random.h"

namespace goldpipe::host {

class BufferStore {
public:
    explicit BufferStore(Quotas& quotas) : quotas_(quotas) {}

    /// Keeps a new buffer in the store while it lives. The connection that asked for the buffer
    /// owns this, and every copy of the gralloc handle holds that connection open.
    class Anchor {
    public:
        Anchor(BufferStore& store, const wire::BufferShape& shape,
               const wire::BufferKey& its_key = random_bytes<sizeof(wire::BufferKey)>())
            : key(its_key), store_(store) {
            auto buffer =
                std::make_shared<ColourBuffer>(shape, store.quotas_.gpu_memory, store.lent_writes);
            const std::lock_guard lock(store_.mutex_);
            store_.buffers_.emplace(key, std::move(buffer));
        }
        Anchor(const Anchor&) = delete;
        Anchor& operator=(const Anchor&) = delete;
        ~Anchor() {
            std::unique_lock lock(store_.mutex_);
            const auto removed = store_.buffers_.extract(key);
            lock.unlock();
        }

        const wire::BufferKey key;

    private:
        BufferStore& store_;
    };

    /// Null if there is none.
    [[nodiscard]] std::shared_ptr<ColourBuffer> find(const wire::BufferKey& key) const {
        const std::lock_guard lock(mutex_);
        const auto entry = buffers_.find(key);
        return entry != buffers_.end() ? entry->second : nullptr;
    }

    /// Null also for a blob, and for a buffer that has no memory.
    [[nodiscard]] std::shared_ptr<ColourBuffer> find_picture(const wire::BufferKey& key) const {
        std::shared_ptr<ColourBuffer> buffer = find(key);
        return buffer && buffer->is_allocated() && buffer->picture() ? buffer : nullptr;
    }

    /// How many there are, and their bytes.
    [[nodiscard]] std::pair<std::uint64_t, std::uint64_t> totals() const {
        const std::lock_guard lock(mutex_);
        std::uint64_t bytes = 0;
        for (const auto& [key, buffer] : buffers_) bytes += buffer->layout.size();
        return {buffers_.size(), bytes};
    }

    /// It changes whenever a program's context may have new work of the host's to wait for.
    std::atomic<std::uint64_t> lent_writes = 0;
    /// Whether any picture's Promises have ever been watched.
    std::atomic<bool> has_promises = false;

private:
    Quotas& quotas_;
    mutable std::mutex mutex_;
    std::map<wire::BufferKey, std::shared_ptr<ColourBuffer>> buffers_;
};

}  // namespace goldpipe::host
