// What a guest holds of each thing that is limited.
#pragma once

#include <atomic>
#include <string>
#include <utility>

#include "host_decoder/public/renderer_process.h"
#include "transport/system/log.h"

namespace goldpipe::host {

class Quota {
public:
    /// What the things that are counted take in memory. The renderer's fixed overhead has room for
    /// the first few, so that a guest whose memory is full can still make a fence.
    struct Weight {
        Quota* memory;
        std::uint64_t free_count;
        std::uint64_t bytes_each;

        [[nodiscard]] std::uint64_t of(std::uint64_t count) const {
            return (count - std::min(count, free_count)) * bytes_each;
        }
    };

    /// `count` times `unit`. The `name` says of what, and which option sets it.
    Quota(std::uint32_t count, const char* name, std::uint64_t unit = 1, Weight weight = {})
        : limit(count * unit),
          complaint("the limit of " + std::to_string(count) + ' ' + name + " is reached"),
          weight_(weight) {}

    [[nodiscard]] std::uint64_t used() const { return used_.load(std::memory_order_relaxed); }
    [[nodiscard]] bool has_room(std::uint64_t amount) const {
        if (!is_within_limit(amount)) return false;
        const std::uint64_t bytes = weight_.of(used() + amount) - weight_.of(used());
        return bytes == 0 || weight_.memory->is_within_limit(bytes);
    }
    /// Whether there is room or not. Returns how much is then used.
    std::uint64_t change(std::int64_t by) {
        const std::uint64_t before = used_.fetch_add(by, std::memory_order_relaxed);
        if (const std::uint64_t bytes = weight_.of(before + by) - weight_.of(before); bytes != 0)
            weight_.memory->used_.fetch_add(bytes, std::memory_order_relaxed);
        return before + by;
    }
    void log_refusal(std::uint64_t amount = 1) const {
        const bool is_memory = weight_.memory != nullptr && is_within_limit(amount);
        log_line("a guest is refused: " + (is_memory ? weight_.memory : this)->complaint);
    }

    const std::uint64_t limit;
    const std::string complaint;

private:
    [[nodiscard]] bool is_within_limit(std::uint64_t amount) const {
        return amount <= limit && used() <= limit - amount;
    }

    const Weight weight_;
    std::atomic<std::uint64_t> used_ = 0;
};

/// A part of a quota, which it gives back when it goes.
class Charge {
public:
    explicit Charge(Quota& quota) : quota_(&quota) {}
    Charge(Charge&& other) noexcept
        : quota_(other.quota_), amount_(std::exchange(other.amount_, 0)) {}
    Charge& operator=(Charge&& other) noexcept {
        std::swap(quota_, other.quota_);
        std::swap(amount_, other.amount_);
        return *this;
    }
    ~Charge() { shrink(amount_); }

    /// False, and logged, if there is no room.
    [[nodiscard]] bool try_grow(std::uint64_t amount) {
        if (amount == 0) return true;
        if (quota_->has_room(amount)) {
            amount_ += amount;
            if (quota_->change(amount) <= quota_->limit) return true;
            shrink(amount);  // Another thread was quicker.
        }
        quota_->log_refusal(amount);
        return false;
    }

    /// The same with no word in the log, for what a guest can do without.
    [[nodiscard]] bool grow_if_room(std::uint64_t amount) {
        return quota_->has_room(amount) && try_grow(amount);
    }

    /// Whether there is room or not, for what the driver has taken already.
    void resize(std::uint64_t amount) {
        if (amount != amount_) quota_->change(amount - std::exchange(amount_, amount));
    }

    // Both parts are of the same quota.
    void absorb(Charge other) { amount_ += std::exchange(other.amount_, 0); }
    [[nodiscard]] Charge split(std::uint64_t amount) {
        Charge part(*quota_);
        part.amount_ = std::min(amount, amount_);
        amount_ -= part.amount_;
        return part;
    }

    [[nodiscard]] std::uint64_t amount() const { return amount_; }

    void shrink(std::uint64_t amount) {
        amount = std::min(amount, amount_);
        amount_ -= amount;
        if (amount != 0) quota_->change(-amount);
    }

private:
    Quota* quota_;
    std::uint64_t amount_ = 0;
};

struct Quotas {
    explicit Quotas(const Limits& limits = {})
        : gpu_memory(limits.gpu_mebibytes, "MiB of GPU memory (--max-gpu-memory)", 1 << 20),
          objects(limits.objects, "objects (--max-objects)", 1, {&gpu_memory, 4096, 4 << 10}),
          contexts(limits.contexts, "contexts (--max-contexts)", 1, {&gpu_memory, 16, 4 << 20}),
          streams(limits.streams, "streams (--max-streams)"),
          message(limits.message_mebibytes, "MiB in one message (--max-message)", 1 << 20),
          stages(limits.gpu_mebibytes / 16, "MiB of stages (--max-gpu-memory)", 1 << 20) {}

    Quota gpu_memory;
    Quota objects;
    Quota contexts;
    Quota streams;
    const Quota message;
    Quota stages;  ///< Memory that only saves copies and waits.
    Quota points{1 << 22, "timelines, early marks and open gates"};
};

}  // namespace goldpipe::host
