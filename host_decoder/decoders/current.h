// The context and surfaces that are current on one stream's thread.
#pragma once

#include "host_decoder/state/process.h"

namespace goldpipe::host {

class Current {
public:
    explicit Current(const Process& process);
    Current(const Current&) = delete;
    Current& operator=(const Current&) = delete;
    ~Current();

    /// Throws EglError, and then nothing has changed.
    void bind(std::shared_ptr<EglContext> context, std::shared_ptr<Surface> draw,
              std::shared_ptr<Surface> read);

    /// Of the current surfaces. Throws EglError, and then the sides are as they were.
    void select_sides(Side draw, Side read);

    /// Calls `work(bench)`, and comes back to the program's context.
    template <typename Work>
    void step_aside(Work work) {
        hand_over();
        try {
            work(bench_);
        } catch (const EglError&) {
            restore();
            throw;
        }
        restore();
    }

    /// Before each of the program's calls. The host may have changed a picture that it has
    /// borrowed.
    void catch_up() {
        if (lent_writes_.load(std::memory_order_relaxed) != seen_writes_) [[unlikely]]
            await_borrowed();
    }
    /// After a flush of the program's, from which on others may read what it has drawn.
    void flushed() const;

    // For streams that take turns on one thread. Each turn's work follows all earlier `turns`.
    void suspend(Uses& turns) const;
    void resume(Uses& turns);

    /// After the commands of the program's context so far. Null if there are none left to do.
    [[nodiscard]] std::shared_ptr<Fence> insert_fence() const;
    /// After all of this stream's work, the host's own too.
    [[nodiscard]] std::vector<std::shared_ptr<Fence>> fence_all() const;

    /// For the context that is current.
    void with_next_signal(std::function<void()> work) {
        errands_.push_back({context_, std::move(work)});
    }
    std::vector<Errand> take_errands() { return std::exchange(errands_, {}); }
    /// All that the driver offers to that context, of which the guest may get less.
    [[nodiscard]] const Offer& whole_offer() const { return context_->whole_offer(); }

    [[nodiscard]] Context* gl() const { return context_ ? &*context_->gl : nullptr; }

private:
    [[nodiscard]] bool make_current(const EglContext* context, const Surface* draw,
                                    const Surface* read, Side draw_side = Side::kBack,
                                    Side read_side = Side::kBack) const;
    void attach() const;
    /// Before the program's context stops being current: others must follow its work.
    void hand_over() const;
    /// When it has become current: it must follow theirs.
    void take_over();
    void await_borrowed();
    void restore();

    const Process& process_;
    const std::atomic<std::uint64_t>& lent_writes_;
    std::uint64_t seen_writes_ = 0;
    Workbench bench_;
    std::shared_ptr<EglContext> context_;
    std::shared_ptr<Surface> draw_;
    std::shared_ptr<Surface> read_;
    Side draw_side_ = Side::kBack;
    Side read_side_ = Side::kBack;
    std::vector<Errand> errands_;
};

}  // namespace goldpipe::host
