// The context and surfaces that are current on one stream's thread.
#pragma once

#include "host_decoder/state/process.h"

namespace goldpipe::host {

class Current {
public:
    explicit Current(const Process& process) : process_(process), bench_(process.display) {}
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
        // Not glFlush: nothing else orders the work of two contexts on every driver.
        if (Context* const context = gl()) context->gl.Finish();
        try {
            work(bench_);
        } catch (const EglError&) {
            restore();
            throw;
        }
        restore();
    }

    /// The same for `work(gl)`, which needs no surface.
    template <typename Work>
    void work_aside(Work work) {
        step_aside([&](Workbench& bench) { work(bench.enter()); });
    }

    // For streams that take turns on one thread.
    void suspend() const;
    void resume() const;

    /// After the commands of the current context so far. Throws EglError.
    [[nodiscard]] std::shared_ptr<Fence> insert_fence() const;

    [[nodiscard]] Context* gl() const { return context_ ? &*context_->gl : nullptr; }

private:
    [[nodiscard]] bool make_current(const EglContext* context, const Surface* draw,
                                    const Surface* read, Side draw_side = Side::kBack,
                                    Side read_side = Side::kBack) const;
    void restore() const;
    void tell_context() const;

    const Process& process_;
    Workbench bench_;
    std::shared_ptr<EglContext> context_;
    std::shared_ptr<Surface> draw_;
    std::shared_ptr<Surface> read_;
    Side draw_side_ = Side::kBack;
    Side read_side_ = Side::kBack;
};

}  // namespace goldpipe::host
