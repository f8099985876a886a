// The kernel's limit on the renderer's private memory, which makes an allocation fail at once
// whatever the accounts say. It counts what is mapped and not what is touched, so each thread's
// stack and heap have to be allowed for as they come.
#pragma once

#include <sys/resource.h>

#include <mutex>
#include <thread>

#include "host_decoder/public/renderer_process.h"

namespace goldpipe::host {

/// How much a heap asks of the system at a time, and the size from which a block is mapped alone.
constexpr std::uint64_t heap_step(const Limits& limits) {
    return std::clamp<std::uint64_t>(std::uint64_t{limits.gpu_mebibytes} << 14, 1 << 20, 64 << 20);
}

/// Room for one more stream or context, for as long as it lives. The limit is the process's, and
/// so is this record of it.
class DataAllowance {
public:
    /// Until this has been called there is no limit to raise.
    static void impose(const Limits& limits) {
        const std::lock_guard lock(mutex_);
        constexpr std::uint64_t kStackAndBuffers = 16 << 20;
        each_ = kStackAndBuffers + heap_step(limits);
        // A rasteriser has two threads for each CPU. A region maps up to twice its size.
        wanted_ = ((ceiling_mebibytes(limits) + limits.gpu_mebibytes) << 20) +
                  each_ * (16 + 2 * std::thread::hardware_concurrency());
        rlimit limit{};
        ::getrlimit(RLIMIT_DATA, &limit);
        most_ = std::min<std::uint64_t>(
            limit.rlim_cur, wanted_ + each_ * (std::uint64_t{limits.streams} + limits.contexts));
        apply();
    }

    DataAllowance() { change(1); }
    DataAllowance(const DataAllowance&) = delete;
    DataAllowance& operator=(const DataAllowance&) = delete;
    ~DataAllowance() { change(-1); }

private:
    static void change(std::int64_t count) {
        const std::lock_guard lock(mutex_);
        wanted_ += count * each_;
        if (each_ != 0) apply();
    }
    static void apply() {
        const rlimit limit{std::min(wanted_, most_), most_};
        ::setrlimit(RLIMIT_DATA, &limit);
    }

    static inline std::mutex mutex_;
    static inline std::uint64_t each_ = 0;
    static inline std::uint64_t wanted_ = 0;
    static inline std::uint64_t most_ = 0;
};

}  // namespace goldpipe::host
