// The context and surfaces that are current on one stream's thread.
#pragma once

#include "host_decoder/egl/egl_context.h"
#include "host_decoder/egl/surface.h"

namespace goldpipe::host {

class Current {
public:
    explicit Current(const Display& display) : display_(display) {}
    Current(const Current&) = delete;
    Current& operator=(const Current&) = delete;
    ~Current();

    /// Throws EglError, and then nothing has changed.
    void bind(std::shared_ptr<EglContext> context, std::shared_ptr<Surface> draw,
              std::shared_ptr<Surface> read);

    /// Does something to a surface that takes the surface's own context, and comes back.
    template <typename Work>
    void step_aside(Work work) {
        // Not glFlush: nothing else orders the work of two contexts on every driver.
        if (Context* const context = gl()) context->gl.Finish();
        try {
            work();
        } catch (const EglError&) {
            restore();
            throw;
        }
        restore();
    }

    [[nodiscard]] Context* gl() const { return context_ ? &*context_->gl : nullptr; }

private:
    [[nodiscard]] bool make_current(const EglContext* context, const Surface* draw,
                                    const Surface* read) const;
    void restore() const;

    const Display& display_;
    std::shared_ptr<EglContext> context_;
    std::shared_ptr<Surface> draw_;
    std::shared_ptr<Surface> read_;
};

}  // namespace goldpipe::host
