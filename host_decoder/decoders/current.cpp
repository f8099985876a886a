#include "host_decoder/decoders/current.h"

#include "host_decoder/state/guest.h"
#include "transport/pipe/errors.h"

namespace goldpipe::host {

Current::Current(const Process& process)
    : process_(process), lent_writes_(process.guest.buffers.lent_writes), bench_(process.display) {}

Current::~Current() {
    eglReleaseThread();
    EglContext::detach();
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
    // GL ES cannot copy into a multisampled pbuffer, and has one stand-in for both surfaces.
    if (context && context->cannot_encode() && draw && read &&
        (draw->unencoded() || read->unencoded()) && (draw != read || draw->multisampled())) {
        throw EglError{EGL_BAD_MATCH};
    }
    const bool is_new = context != context_;
    if (is_new && context && context->is_claimed.exchange(true)) throw EglError{EGL_BAD_ACCESS};
    hand_over();
    if (!make_current(context.get(), draw.get(), read.get())) {
        if (is_new && context) context->is_claimed = false;
        throw EglError{eglGetError()};
    }
    if (context_ && context_->srgb) context_->srgb->forget_pixels();
    if (is_new && context_) context_->is_claimed = false;

    context_ = std::move(context);
    draw_ = std::move(draw);
    read_ = std::move(read);
    draw_side_ = read_side_ = Side::kBack;
    attach();
    take_over();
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

void Current::suspend(Uses& turns) const {
    if (context_ && eglGetCurrentContext() == context_->handle.get()) {
        hand_over();
        context_->lane->note(turns, Access::kWrite);
    }
    eglReleaseThread();
}

void Current::resume(Uses& turns) {
    attach();
    restore();
    if (context_) context_->lane->await(turns, Access::kWrite);
}

std::shared_ptr<Fence> Current::insert_fence() const {
    if (!context_) return nullptr;
    Lane& lane = *context_->lane;
    lane.submit();
    if (draw_) lane.note(draw_->uses, Access::kWrite);
    if (read_ && read_ != draw_) lane.note(read_->uses, Access::kRead);
    for (const auto& picture : process_.borrowed()) lane.note(picture->uses, Access::kBorrow);
    return lane.last_fence();
}

std::vector<std::shared_ptr<Fence>> Current::fence_all() const {
    std::vector<std::shared_ptr<Fence>> fences = bench_.last_fences();
    fences.push_back(insert_fence());
    return fences;
}

void Current::flushed() const {
    if (!process_.borrowed().empty()) static_cast<void>(insert_fence());
}

void Current::attach() const {
    context_ ? context_->attach(process_.image_finder()) : EglContext::detach();
}

void Current::hand_over() const {
    if (context_ && context_->srgb && context_->srgb->name() != 0) {
        const Unobserved unobserved(*gl());
        context_->srgb->copy_out();
    }
    static_cast<void>(insert_fence());
}

void Current::take_over() {
    if (!context_) return;
    gl()->multisampled_read_surface = read_ ? read_->multisampled() : std::nullopt;
    if (draw_) context_->lane->await(draw_->uses, Access::kWrite);
    if (read_ && read_ != draw_) context_->lane->await(read_->uses, Access::kRead);
    await_borrowed();

    const std::optional<SrgbSurface> unencoded = draw_ ? draw_->unencoded() : std::nullopt;
    if (context_->srgb && (unencoded || context_->srgb->name() != 0)) {
        const Unobserved unobserved(*gl());
        context_->srgb->follow(unencoded);
    }
}

void Current::await_borrowed() {
    seen_writes_ = lent_writes_;
    if (!context_) return;
    for (const auto& picture : process_.borrowed())
        context_->lane->await(picture->uses, Access::kBorrow);
}

void Current::restore() {
    // The bench may as well stay, unless it holds a surface that another stream could want.
    if (!context_ && eglGetCurrentSurface(EGL_DRAW) == EGL_NO_SURFACE) return;
    if (!make_current(context_.get(), draw_.get(), read_.get(), draw_side_, read_side_)) {
        throw ProtocolError("another stream took the current surface");
    }
    take_over();
}

}  // namespace goldpipe::host
