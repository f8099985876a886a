// Fences: descriptors that become readable when some work is done, and stay so. They can be polled,
// passed between processes and merged, as Linux's sync files can.
#pragma once

#include <chrono>
#include <memory>
#include <optional>

#include "transport/system/descriptor.h"

namespace goldpipe {

/// Copies share the descriptor. One with no descriptor has already signalled.
class Fence {
public:
    using Timeout = std::optional<std::chrono::nanoseconds>;

    Fence() = default;
    /// Any pollable descriptor will do, or none.
    explicit Fence(Descriptor descriptor);

    /// Signals when both have.
    static Fence merge(const Fence& one, const Fence& other);

    /// False if `timeout` passed first.
    bool wait(Timeout timeout = std::nullopt) const;
    [[nodiscard]] bool has_signalled() const { return wait(std::chrono::nanoseconds(0)); }

    /// -1 if there is none.
    [[nodiscard]] int fd() const { return descriptor_ ? descriptor_->get() : -1; }
    /// The same, for the caller to keep. If descriptors have run out, it waits and gives -1.
    [[nodiscard]] int duplicate() const;

private:
    std::shared_ptr<const Descriptor> descriptor_;
};

/// The other end of a new fence, which signals when this is destroyed or its process dies.
class FenceTrigger {
public:
    explicit FenceTrigger(Fence& fence);
    FenceTrigger(FenceTrigger&&) = default;
    FenceTrigger& operator=(FenceTrigger&&) = delete;
    ~FenceTrigger();

private:
    Descriptor socket_;
};

}  // namespace goldpipe
