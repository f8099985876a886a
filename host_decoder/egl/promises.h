// A dma-buf is handed on with no fence, perhaps before the renderer has seen the swap that fills
// it. So its producer counts the swaps that it has sent in memory that the host can read, and
// whoever uses the picture first waits until as many have been executed.
#pragma once

#include <condition_variable>
#include <cstdint>
#include <memory>
#include <mutex>

namespace goldpipe::host {

/// Safe across threads.
class Promises {
public:
    /// The guest may write anything there, at any time.
    void watch(const std::shared_ptr<const std::uint32_t>& count) {
        const std::lock_guard lock(mutex_);
        made_ = count;
    }

    /// How many have been made so far.
    [[nodiscard]] std::uint32_t made() const {
        const std::lock_guard lock(mutex_);
        const std::shared_ptr<const std::uint32_t> count = made_.lock();
        return count ? __atomic_load_n(count.get(), __ATOMIC_ACQUIRE) : kept_;
    }
    [[nodiscard]] bool are_kept(std::uint32_t count) const {
        const std::lock_guard lock(mutex_);
        return reaches(count);
    }

    /// A swap of that process's has been executed.
    void keep(const void* process) {
        const std::lock_guard lock(mutex_);
        ++kept_;
        keeper_ = process;
        changed_.notify_all();
    }

    /// The producer's own timelines order its own uses. One that is stuck, or has lied, holds up
    /// the others for a moment, and only once for each count.
    void await(const void* process) {
        const std::uint32_t count = made();
        std::unique_lock lock(mutex_);
        if (process == keeper_ || count == given_up_) return;
        if (!changed_.wait_for(lock, kPatience, [&] { return reaches(count); })) given_up_ = count;
    }

private:
    static constexpr std::chrono::seconds kPatience{2};

    [[nodiscard]] bool reaches(std::uint32_t count) const {
        return static_cast<std::int32_t>(kept_ - count) >= 0;
    }

    mutable std::mutex mutex_;  ///< Guards all that follows.
    std::condition_variable changed_;
    std::weak_ptr<const std::uint32_t> made_;
    std::uint32_t kept_ = 0;
    std::uint32_t given_up_ = 0;
    const void* keeper_ = nullptr;
};

}  // namespace goldpipe::host
