#include "host_decoder/egl/gpu_order.h"

#include <atomic>

namespace goldpipe::host {
namespace {

/// Past this many, the uses that are over are forgotten. Their lanes may have gone.
constexpr std::size_t kUsualUses = 6;

bool must_follow(Access later, Access earlier) {
    return later == Access::kWrite || earlier == Access::kWrite ||
           (later == Access::kRead && earlier == Access::kBorrow);
}

bool has_signalled(EGLDisplay display, const Fence& fence) {
    EGLAttrib status = EGL_UNSIGNALED;
    eglGetSyncAttrib(display, fence.get(), EGL_SYNC_STATUS, &status);
    return status == EGL_SIGNALED;
}

/// Not the context's address, which a new one can have while the old one's work is still queued.
std::uint64_t new_lane_number() {
    static std::atomic<std::uint64_t> last = 0;
    return ++last;
}

}  // namespace

Lane::Lane(EGLDisplay its_display, const Driver& driver)
    : display(its_display), gl(driver), number_(new_lane_number()) {}

void Lane::await(Uses& uses, Access access) const {
    std::unique_lock lock(uses.mutex_);
    const std::vector<Uses::Use> latest = uses.latest_;
    lock.unlock();  // A CPU rasteriser has no GPU to do the waiting.
    for (const Uses::Use& use : latest) {
        if (use.lane != number_ && must_follow(access, use.access))
            eglWaitSync(display, use.fence->get(), 0);
    }
}

const std::shared_ptr<Fence>& Lane::submit() {
    if (EGLSync sync = eglCreateSync(display, EGL_SYNC_FENCE, nullptr)) {
        last_fence_ = std::make_shared<Fence>(display, sync);
        gl.Flush();  // Whoever waits for it could not flush this context.
    } else {
        last_fence_ = nullptr;
        gl.Finish();  // The driver is out of memory, and this is the one way left to keep order.
    }
    return last_fence_;
}

void Lane::note(Uses& uses, Access access) const {
    const std::lock_guard lock(uses.mutex_);
    // A write does not stand in for the uses that it awaited. If it turned out to have no commands,
    // a driver gives it an older fence, and drops its waits.
    const bool is_crowded = uses.latest_.size() > kUsualUses;
    std::erase_if(uses.latest_, [&](const Uses::Use& use) {
        return (use.lane == number_ && use.access == access) ||
               (is_crowded && has_signalled(display, *use.fence));
    });
    if (last_fence_) uses.latest_.push_back({number_, access, last_fence_});
}

void wait_on_cpu(EGLDisplay display, const std::shared_ptr<Fence>& fence) {
    if (fence) eglClientWaitSync(display, fence->get(), 0, EGL_FOREVER);
}

}  // namespace goldpipe::host
