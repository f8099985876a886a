#include "host_decoder/decoders/current.h"

#include "transport/pipe/errors.h"

namespace goldpipe::host {

Current::~Current() {
    eglReleaseThread();
    Errors::of_this_thread = nullptr;
    if (context_) context_->is_claimed = false;
}

bool Current::make_current(const EglContext* context, const Surface* draw, const Surface* read,
                           Side draw_side, Side read_side) const {
    return eglMakeCurrent(process_.display.get(),
                          draw != nullptr ? draw->get(draw_side) : EGL_NO_SURFACE,
                          read != nullptr ? read->get(read_side) : EGL_NO_SURFACE,
                          context != nullptr ? context->handle.get() : EGL_NO_CONTEXT);
}

void Current::bind(std::shared_ptr<EglContext> context, std::shared_ptr<Surface> draw,
                   std::shared_ptr<Surface> read) {
    const bool is_new = context != context_;
    if (is_new && context && context->is_claimed.exchange(true)) throw EglError{EGL_BAD_ACCESS};
    if (!make_current(context.get(), draw.get(), read.get())) {
        if (is_new && context) context->is_claimed = false;
        throw EglError{eglGetError()};
    }
    if (is_new && context_) context_->is_claimed = false;

    if (context && !context->gl) context->gl.emplace(process_.image_finder(), *context->group);
    Errors::of_this_thread = context ? &context->gl->errors : nullptr;
    context_ = std::move(context);
    draw_ = std::move(draw);
    read_ = std::move(read);
    draw_side_ = read_side_ = Side::kBack;
    tell_context();
}

void Current::select_sides(Side draw, Side read) {
    if (!draw_ || !read_) return;
    step_aside([&](Workbench& bench) {
        if (draw == Side::kFront) draw_->add_front(bench);
        if (read == Side::kFront) read_->add_front(bench);
        draw_->copy_depth_from(bench, draw_side_);
        draw_side_ = draw;
        read_side_ = read;
    });
}

void Current::suspend() const {
    if (Context* const context = gl();
        context != nullptr && eglGetCurrentContext() == context_->handle.get())
        context->gl.Finish();
    eglReleaseThread();
}

void Current::resume() const {
    Errors::of_this_thread = context_ ? &gl()->errors : nullptr;
    restore();
}

std::shared_ptr<Fence> Current::insert_fence() const {
    const Display& display = process_.display;
    auto fence =
        std::make_shared<Fence>(display, eglCreateSync(display.get(), EGL_SYNC_FENCE, nullptr));
    // Whoever waits for it may be on another thread, and could not flush this context.
    if (Context* const context = gl()) context->gl.Flush();
    return fence;
}

void Current::tell_context() const {
    if (context_) gl()->multisampled_read_surface = read_ ? read_->multisampled() : std::nullopt;
}

void Current::restore() const {
    // The bench may as well stay, unless it holds a surface that another stream could want.
    if (!context_ && eglGetCurrentSurface(EGL_DRAW) == EGL_NO_SURFACE) return;
    if (!make_current(context_.get(), draw_.get(), read_.get(), draw_side_, read_side_)) {
        throw ProtocolError("another stream took the current surface");
    }
    tell_context();
}

}  // namespace goldpipe::host
