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
    /// `count` times `unit`. The `name` says of what, and which option sets it.
    Quota(std::uint32_t count, const char* name, std::uint64_t unit = 1)
        : limit(count * unit),
          complaint("the limit of " + std::to_string(count) + ' ' + name + " is reached") {}

    [[nodiscard]] std::uint64_t used() const { return used_.load(std::memory_order_relaxed); }
    [[nodiscard]] bool has_room(std::uint64_t amount) const {
        return amount <= limit && used() <= limit - amount;
    }
    /// Whether there is room or not. Returns how much is then used.
    std::uint64_t change(std::int64_t by) {
        return used_.fetch_add(by, std::memory_order_relaxed) + by;
    }
    void log_refusal() const { log_line("a guest is refused: " + complaint); }

    const std::uint64_t limit;
    const std::string complaint;

private:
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
        if (quota_->has_room(amount)) {
            amount_ += amount;
            if (quota_->change(amount) <= quota_->limit) return true;
            shrink(amount);  // Another thread was quicker.
        }
        quota_->log_refusal();
        return false;
    }

    /// Whether there is room or not, for what is about to take another's place.
    void overdraw(std::uint64_t amount) {
        amount_ += amount;
        if (amount != 0) quota_->change(amount);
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
          objects(limits.objects, "objects (--max-objects)"),
          contexts(limits.contexts, "contexts (--max-contexts)"),
          streams(limits.streams, "streams (--max-streams)"),
          message(limits.message_mebibytes, "MiB in one message (--max-message)", 1 << 20) {}

    Quota gpu_memory;
    Quota objects;
    Quota contexts;
    Quota streams;
    const Quota message;
    Quota points{1 << 22, "timelines, early marks and open gates"};
};

}  // namespace goldpipe::host
