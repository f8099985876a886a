// Shows a watchdog how long a thread has been in one command, or in one wait.
#pragma once

#include <atomic>
#include <chrono>
#include <mutex>

#include "host_decoder/public/renderer_process.h"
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

    /// Around a wait for something else in the guest: another of its streams, or a fence.
    class Wait {
    public:
        Wait(Pulse& pulse, Awaited what) : pulse_(pulse) {
            const std::lock_guard lock(pulse.mutex_);
            pulse.awaited_ = what;
            pulse.waiting_since_ = Clock::now();
        }
        Wait(const Wait&) = delete;
        Wait& operator=(const Wait&) = delete;
        ~Wait() {
            const std::lock_guard lock(pulse_.mutex_);
            pulse_.awaited_ = Awaited::kNothing;
        }

    private:
        Pulse& pulse_;
    };

    /// The pipe whose deadlock counts as a stall, or null.
    void watch(const Pipe* pipe) {
        const std::lock_guard lock(mutex_);
        pipe_ = pipe;
    }

    /// For one other thread. It raises `worst` to this one's figures, where a stall counts from
    /// when that thread first saw it.
    void report(Vitals& worst, Clock::time_point now) {
        const auto since = [now](Clock::time_point start) -> std::uint64_t {
            return std::chrono::floor<std::chrono::milliseconds>(now - std::min(start, now))
                .count();
        };
        const std::lock_guard lock(mutex_);
        const auto deadlock = pipe_ != nullptr ? pipe_->deadlock() : std::nullopt;
        const std::uint64_t stalled_in =
            deadlock ? ~std::uint64_t{*deadlock} : command_.load(std::memory_order_relaxed);
        if (std::exchange(seen_, stalled_in) != stalled_in || stalled_in == 0) seen_since_ = now;
        worst.stall_milliseconds = std::max(worst.stall_milliseconds, since(seen_since_));

        if (awaited_ == Awaited::kNothing || since(waiting_since_) < worst.wait_milliseconds)
            return;
        worst.wait_milliseconds = since(waiting_since_);
        worst.awaited = awaited_;
    }

private:
    void set(std::uint64_t command) { command_.store(command, std::memory_order_relaxed); }

    std::atomic<std::uint64_t> command_ = 0;
    std::uint64_t count_ = 0;
    std::mutex mutex_;  ///< Guards all that follows.
    const Pipe* pipe_ = nullptr;
    Awaited awaited_ = Awaited::kNothing;
    Clock::time_point waiting_since_;
    std::uint64_t seen_ = 0;
    Clock::time_point seen_since_;
};

/// A pipe that its pulse watches, and whose waits for room are rests.
class RestingPipe final : public Pipe {
public:
    RestingPipe(Pipe& pipe, Pulse& pulse) : pipe_(pipe), pulse_(pulse) { pulse.watch(&pipe); }
    ~RestingPipe() override { pulse_.watch(nullptr); }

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
