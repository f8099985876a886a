// The memory that a guest's large commands take while they are being executed: their bytes, as those
// come together, and whatever is worked out or read back for them.
#pragma once

#include <condition_variable>
#include <mutex>
#include <optional>

#include "host_decoder/limits/quota.h"
#include "transport/system/mapping.h"

namespace goldpipe::host {

/// All of a guest's streams share it, and wait their turn. Safe across threads.
class Transit {
public:
    explicit Transit(const Limits& limits);

    /// What one command has taken. The first block may have to wait for other commands' to be given
    /// back. Only one command at a time goes past the limit with further blocks, so each gets done.
    class Share {
    public:
        explicit Share(Transit& transit) : transit_(transit) {}
        Share(const Share&) = delete;
        Share& operator=(const Share&) = delete;
        ~Share() { give_back(); }

        /// Whether there was room in time. A refusal is logged.
        [[nodiscard]] bool take(std::uint64_t size);
        /// The same, with the memory itself, which holds this guest's old bytes. Empty if refused.
        std::span<std::byte> take_block(std::size_t size);
        void give_back();

    private:
        Transit& transit_;
        std::uint64_t taken_ = 0;
        bool is_over_ = false;
        std::optional<Mapping> block_;
    };

    /// Of all commands together, and so also the size of the largest.
    const std::uint64_t limit;
    const std::string complaint;

private:
    std::mutex mutex_;
    std::condition_variable given_back_;
    std::uint64_t taken_ = 0;
    bool is_anyone_over_ = false;
    std::optional<Mapping> spare_;  ///< Its pages are there already, for the next large command.
};

}  // namespace goldpipe::host
