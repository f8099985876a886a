// A guest's EGL context.
#pragma once

#include <atomic>

#include "host_decoder/egl/owned.h"
#include "host_decoder/gl/context.h"

namespace goldpipe::host {

struct EglContext {
    EglContext(const Display& display, Quotas& quotas, EGLConfig config,
               const EglContext* shared_with, std::span<const wire::Attribute> attributes)
        : place(charge_or_fail(quotas.contexts, 1)),
          group(shared_with != nullptr ? shared_with->group : std::make_shared<ShareGroup>(quotas)),
          handle(display, create(display, config,
                                 shared_with != nullptr ? shared_with->handle.get() : nullptr,
                                 allowed(attributes))) {}

    const Charge place;

    const std::shared_ptr<ShareGroup> group;
    /// Made when the context is first current. It outlives `handle`, whose debug callback leads
    /// here.
    std::optional<Context> gl;
    const OwnedContext handle;
    /// Set by the one stream that may touch `gl`.
    std::atomic<bool> is_claimed = false;

private:
    /// With robust buffer access wherever the driver has it, so that a shader's reads and writes
    /// stay inside the guest's own buffers. It comes last in the list, where it wins.
    static EGLContext create(const Display& display, EGLConfig config, EGLContext shared_with,
                             const std::vector<EGLint>& attributes) {
        std::vector<EGLint> robust = attributes;
        robust.insert(robust.end() - 1, {EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT, EGL_TRUE});
        EGLContext context = eglCreateContext(display.get(), config, shared_with, robust.data());
        return context != EGL_NO_CONTEXT
                   ? context
                   : eglCreateContext(display.get(), config, shared_with, attributes.data());
    }

    /// Never EGL_CONTEXT_OPENGL_NO_ERROR_KHR: the driver's checks are a part of the host's.
    static std::vector<EGLint> allowed(std::span<const wire::Attribute> attributes) {
        return attribute_list(
            attributes,
            {EGL_CONTEXT_MAJOR_VERSION, EGL_CONTEXT_MINOR_VERSION, EGL_CONTEXT_FLAGS_KHR,
             EGL_CONTEXT_OPENGL_DEBUG, EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE,
             EGL_CONTEXT_OPENGL_ROBUST_ACCESS, EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT,
             EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY,
             EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT, EGL_CONTEXT_RELEASE_BEHAVIOR_KHR});
    }
};

}  // namespace goldpipe::host
