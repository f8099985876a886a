// The pipe over shared memory.
#pragma once

#include <memory>

#include "transport/pipe/doorbell.h"
#include "transport/pipe/pipe.h"
#include "transport/pipe/ring_layout.h"

namespace goldpipe {

class RingPipe final : public Pipe {
public:
    enum class Side { kGuest, kHost };

    /// `memory` has kRingMemorySize bytes, zeroed at first. `doorbell` must outlive the pipe.
    RingPipe(Side side, const Descriptor& memory, const Descriptor& doorbell);
    /// Between a VM and its host.
    RingPipe(Side side, std::shared_ptr<RingMemory> memory, std::unique_ptr<Doorbell> doorbell);

    std::span<std::byte> writable(std::size_t at_least) override;
    void commit(std::size_t size, bool more_follows) override;
    void commit_request(std::size_t size) override;
    std::span<const std::byte> readable(std::size_t at_least) override;
    void consume(std::size_t size) override;
    [[nodiscard]] const Descriptor& lifeline() const override { return doorbell_->lifeline(); }
    void hang_up() override { doorbell_->hang_up(); }
    [[nodiscard]] std::optional<std::uint32_t> deadlock() const override;

private:
    /// This side's view of one direction.
    struct Ring {
        Ring(const RingMemory& memory, bool is_commands);

        [[nodiscard]] std::byte* here() const;
        /// `to - from`, where one of the two was written by the peer and may be anything.
        [[nodiscard]] std::uint32_t distance(std::uint32_t from, std::uint32_t to) const;

        RingControl& control;
        const std::span<std::byte> data;
        const std::uint32_t capacity;
        std::uint32_t position = 0;  ///< Ours. The copy in shared memory is never read back.
        std::uint32_t origin = 0;
    };

    [[nodiscard]] std::uint32_t room() const;
    [[nodiscard]] std::uint32_t arrived() const;

    /// Starts again at the front of an empty ring, whose memory is more likely to be in a cache.
    void rewind();
    template <typename Measure>
    std::uint32_t wait_for(std::uint32_t amount, Measure measure, RingControl::Word& needs);
    void wake(RingControl::Word& needs) const;
    /// Whether the peer last ran where this thread runs now. It is only a hint.
    bool shares_cpu();

    const std::shared_ptr<RingMemory> memory_;
    const std::unique_ptr<Doorbell> doorbell_;
    Ring out_;
    Ring in_;
    const bool has_one_cpu_;
    bool crosses_vm_ = true;  ///< Then the two ends' CPUs cannot be compared.
    bool may_poll_;
    bool rings_by_waiting_ = false;  ///< The peer sleeps until this end does.
    bool waits_are_short_ = true;
    bool is_moving_bulk_ = false;
};

}  // namespace goldpipe
