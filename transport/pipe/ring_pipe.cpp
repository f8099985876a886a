#include "transport/pipe/ring_pipe.h"

#include <sched.h>

#include <algorithm>
#include <chrono>

// Memory ordering. Every access to a control word is sequentially consistent, for two reasons.
// A store of a position releases the bytes (or the room) before it, and the peer's load acquires
// them. And going to sleep is a handshake: the sleeper stores its need and then loads the
// position, while the waker stores the position and then loads the need. Only a single order of
// those four accesses guarantees that one of the two sees the other.

namespace goldpipe {
namespace {

using Clock = std::chrono::steady_clock;

/// A wait polls this long before it sleeps, provided that the last one was no longer. So a guest
/// that waits for whole frames leaves its core to the host's driver at once.
constexpr std::chrono::microseconds kShortWait{50};
/// Polling past this yields the core, in case it is the one that the peer needs.
constexpr std::chrono::microseconds kBusyWait{2};

/// After a transfer of this size the next part is usually being copied already, and a sleep would
/// cost more than the wait.
constexpr std::size_t kBulkSize = std::size_t{128} << 10;
constexpr std::chrono::microseconds kBulkWait{200};

/// Waking the reader costs about as much as writing 16 KiB of calls. So while more follows, it
/// sleeps until there is this much.
constexpr std::uint32_t kWorthWaking = 64 << 10;

/// Any sooner, and the writer would be taking back the very lines that the reader has just read.
constexpr std::uint32_t kWorthRewinding = 64 << 10;

bool is_pinned() {
    cpu_set_t allowed;
    return ::sched_getaffinity(0, sizeof(allowed), &allowed) == 0 && CPU_COUNT(&allowed) == 1;
}

void relax() {
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    asm volatile("yield");
#endif
}

}  // namespace

RingPipe::Ring::Ring(const RingMemory& memory, bool is_commands)
    : control(reinterpret_cast<RingControl*>(memory.control.bytes().data())[is_commands ? 0 : 1]),
      data((is_commands ? memory.commands : memory.replies).bytes()),
      capacity(data.size() / 2) {}

std::byte* RingPipe::Ring::here() const {
    return data.data() + ((position - origin) & (capacity - 1));
}

std::uint32_t RingPipe::Ring::distance(std::uint32_t from, std::uint32_t to) const {
    if (to - from > capacity) throw ProtocolError("a ring position is out of range");
    return to - from;
}

RingPipe::RingPipe(Side side, std::shared_ptr<RingMemory> memory,
                   std::unique_ptr<Doorbell> doorbell)
    : memory_(std::move(memory)),
      doorbell_(std::move(doorbell)),
      out_(*memory_, side == Side::kGuest),
      in_(*memory_, side == Side::kHost),
      has_one_cpu_(is_pinned()),
      may_poll_(side == Side::kGuest || !has_one_cpu_) {
    in_.control.heeds_origin.store(1);
}

RingPipe::RingPipe(Side side, const Descriptor& memory, const Descriptor& doorbell)
    : RingPipe(side, std::make_shared<RingMemory>(memory),
               std::make_unique<SocketDoorbell>(doorbell)) {
    crosses_vm_ = false;
    may_poll_ = true;
}

std::uint32_t RingPipe::room() const {
    return out_.capacity - out_.distance(out_.control.read.load(), out_.position);
}

std::uint32_t RingPipe::arrived() const {
    return in_.distance(in_.position, in_.control.written.load());
}

bool RingPipe::shares_cpu() {
    if (crosses_vm_) return false;
    const std::uint32_t cpu = ::sched_getcpu() + 1;
    if (out_.control.writer_cpu.load() != cpu) out_.control.writer_cpu.store(cpu);
    return in_.control.writer_cpu.load() == cpu;
}

template <typename Measure>
std::uint32_t RingPipe::wait_for(std::uint32_t amount, Measure measure, RingControl::Word& needs) {
    const Clock::time_point start = Clock::now();
    const bool is_waking_peer = rings_by_waiting_;
    auto patience = is_moving_bulk_ ? kBulkWait : waits_are_short_ ? kShortWait : kBusyWait;
    if (!may_poll_ || rings_by_waiting_ || shares_cpu())
        patience = {};  // Polling would only keep the peer from running.
    std::uint32_t found = 0;
    while ((found = measure()) < amount) {
        const auto waited = Clock::now() - start;
        if (waited < std::min(patience, kBusyWait)) {
            relax();
        } else if (waited < patience) {
            ::sched_yield();
        } else if (needs.exchange(amount) == amount) {
            // The need was already published when `measure` last looked, so no ring is missed.
            try {
                rings_by_waiting_ = false;
                doorbell_->wait();
            } catch (const PipeClosed&) {
                if (measure() < amount) throw;  // What the peer sent before it left still counts.
            }
        }
    }
    if (needs.load() != 0) needs.store(0);
    if (!is_waking_peer) waits_are_short_ = Clock::now() - start < kShortWait;
    return found;
}

void RingPipe::wake(RingControl::Word& needs) const {
    if (needs.exchange(0) != 0) doorbell_->ring();
}

void RingPipe::rewind() {
    if (out_.position - out_.origin < kWorthRewinding || out_.control.heeds_origin.load() == 0)
        return;
    out_.origin = out_.position;
    out_.control.origin.store(out_.origin);
}

std::span<std::byte> RingPipe::writable(std::size_t at_least) {
    std::uint32_t found = room();
    if (found < at_least) {
        if (at_least > out_.capacity) throw ProtocolError("a message is larger than its ring");
        wake(out_.control.reader_needs);  // In case commit() put it off.
        // Once the ring is full, wait for a good part of it: one wake-up then serves many messages.
        // But never for more than half. The reader may need a whole message in place, of which the
        // rest is still to be written, and it keeps up to the other half until then.
        const std::uint32_t part = out_.capacity / (shares_cpu() && has_one_cpu_ ? 2 : 8);
        const auto amount = std::max<std::uint32_t>(at_least, part);
        found = wait_for(
            amount, [this] { return room(); }, out_.control.writer_needs);
    }
    if (found == out_.capacity) rewind();
    return {out_.here(), found};
}

void RingPipe::commit(std::size_t size, bool more_follows) {
    is_moving_bulk_ = size >= kBulkSize;
    out_.position += size;
    out_.control.written.store(out_.position);
    // With one CPU between them, the two ends take long turns, since each switch is costly.
    if (shares_cpu() && has_one_cpu_ && more_follows) return;
    const std::uint32_t needed = out_.control.reader_needs.load();
    const std::uint32_t worth = std::max(needed, more_follows ? kWorthWaking : 0);
    if (needed != 0 && out_.capacity - room() >= worth) wake(out_.control.reader_needs);
}

void RingPipe::commit_request(std::size_t size) {
    is_moving_bulk_ = size >= kBulkSize;
    out_.position += size;
    out_.control.written.store(out_.position);
    shares_cpu();
    RingControl::Word& needs = out_.control.reader_needs;
    if (needs.load() != 0 && needs.exchange(0) != 0)
        rings_by_waiting_ = doorbell_->ring_with_next_wait();
}

std::span<const std::byte> RingPipe::readable(std::size_t at_least) {
    std::uint32_t found = arrived();
    if (found < at_least) {
        if (at_least > in_.capacity) throw ProtocolError("a message is larger than its ring");
        found = wait_for(
            at_least, [this] { return arrived(); }, in_.control.reader_needs);
    }
    in_.origin = in_.control.origin.load();  // It stays the same while anything is unread.
    return {in_.here(), found};
}

void RingPipe::consume(std::size_t size) {
    is_moving_bulk_ = size >= kBulkSize;
    in_.position += size;
    in_.control.read.store(in_.position);
    const std::uint32_t needed = in_.control.writer_needs.load();
    if (needed != 0 && in_.capacity - arrived() >= needed) wake(in_.control.writer_needs);
}

std::optional<std::uint32_t> RingPipe::deadlock() const {
    const auto is_blocked = [](const RingControl& one, const RingControl& other) {
        return one.writer_needs != 0 && (one.reader_needs != 0 || other.writer_needs != 0);
    };
    if (!is_blocked(in_.control, out_.control) && !is_blocked(out_.control, in_.control))
        return std::nullopt;
    return in_.control.read + out_.control.read;
}

}  // namespace goldpipe
