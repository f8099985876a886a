#include "guest_encoder/egl_calls/entry.h"

#include "guest_encoder/gl/context.h"
#include "transport/guest/stream_pool.h"
#include "transport/system/log.h"

namespace goldpipe::guest::egl {

EGLint absorb(const std::exception& failure) noexcept {
    if (dynamic_cast<const PipeClosed*>(&failure) != nullptr ||
        dynamic_cast<const ProtocolError*>(&failure) != nullptr) {
        report_lost_host(failure);
        if (current_context != nullptr) current_context->is_lost = true;
        return EGL_CONTEXT_LOST;
    }
    log_line(failure.what());
    return dynamic_cast<const NoHost*>(&failure) != nullptr ? EGL_CONTEXT_LOST : EGL_BAD_ALLOC;
}

}  // namespace goldpipe::guest::egl
