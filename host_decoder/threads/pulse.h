// Shows a watchdog how long a thread has been in one command.
#pragma once

#include <atomic>
#include <chrono>

#include "transport/pipe/pipe.h"

namespace goldpipe::host {

class Pulse {
public:
    using Clock = std::chrono::steady_clock;

    /// Around a command, on the thread's own side. It reads no clock.
    class Beat {
    public:
        explicit Beat(Pulse& pulse) : pulse_(pulse) { pulse.set(++pulse.count_); }
        Beat(const Beat&) = delete;
        Beat& operator=(const Beat&) = delete;
        ~Beat() { pulse_.set(0); }

    private:
        Pulse& pulse_;
    };

    /// Inside one, around a wait for the guest, which may take as long as it likes.
    class Rest {
    public:
        explicit Rest(Pulse& pulse)
            : pulse_(pulse), was_busy_(pulse.command_.load(std::memory_order_relaxed) != 0) {
            pulse.set(0);
        }
        Rest(const Rest&) = delete;
        Rest& operator=(const Rest&) = delete;
        ~Rest() { pulse_.set(was_busy_ ? ++pulse_.count_ : 0); }

    private:
        Pulse& pulse_;
        const bool was_busy_;
    };

    /// For one other thread: the time since it first saw the command that is still running.
    Clock::duration stall(Clock::time_point now) {
        const std::uint64_t command = command_.load(std::memory_order_relaxed);
        if (std::exchange(seen_, command) != command || command == 0) seen_since_ = now;
        return now - seen_since_;
    }

private:
    void set(std::uint64_t command) { command_.store(command, std::memory_order_relaxed); }

    std::atomic<std::uint64_t> command_ = 0;
    std::uint64_t count_ = 0;
    std::uint64_t seen_ = 0;
    Clock::time_point seen_since_;
};

/// A pipe whose waits for room are rests.
class RestingPipe final : public Pipe {
public:
    RestingPipe(Pipe& pipe, Pulse& pulse) : pipe_(pipe), pulse_(pulse) {}

    std::span<std::byte> writable(std::size_t at_least) override {
        const Pulse::Rest rest(pulse_);
        return pipe_.writable(at_least);
    }
    void commit(std::size_t size, bool more_follows) override {
        const Pulse::Rest rest(pulse_);
        pipe_.commit(size, more_follows);
    }
    std::span<const std::byte> readable(std::size_t at_least) override {
        return pipe_.readable(at_least);
    }
    void consume(std::size_t size) override { pipe_.consume(size); }
    [[nodiscard]] const Descriptor& lifeline() const override { return pipe_.lifeline(); }

private:
    Pipe& pipe_;
    Pulse& pulse_;
};

}  // namespace goldpipe::host
