// A guest's EGL context.
#pragma once

#include <atomic>

#include "host_decoder/egl/gpu_order.h"
#include "host_decoder/gl/context.h"

namespace goldpipe::host {

struct EglContext {
    EglContext(const Display& display, Quotas& quotas, RegionTable& regions, EGLenum api,
               EGLConfig config, const EglContext* shared_with,
               std::span<const wire::Attribute> attributes)
        : place(charge_or_fail(quotas.contexts, 1)),
          group(shared_with != nullptr ? shared_with->group
                                       : std::make_shared<ShareGroup>(quotas, regions)),
          handle(display, create(display, api, config,
                                 shared_with != nullptr ? shared_with->handle.get() : nullptr,
                                 allowed(attributes))) {}

    const Charge place;

    const std::shared_ptr<ShareGroup> group;
    /// Made when the context is first current. It outlives `handle`, whose debug callback leads
    /// here.
    std::optional<Context> gl;
    std::optional<Lane> lane;  ///< Made along with that.
    const OwnedContext handle;
    /// Set by the one stream that may touch `gl`.
    std::atomic<bool> is_claimed = false;

private:
    /// With robust buffer access wherever the driver has it, so that a shader's reads and writes
    /// stay inside the guest's own buffers. It comes last in the list, where it wins.
    static EGLContext create(const Display& display, EGLenum api, EGLConfig config,
                             EGLContext shared_with, const std::vector<EGLint>& attributes) {
        const EGLint name = api == EGL_OPENGL_API ? EGL_CONTEXT_OPENGL_ROBUST_ACCESS
                                                  : EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT;
        std::vector<EGLint> robust = attributes;
        robust.insert(robust.end() - 1, {name, EGL_TRUE});
        try {
            return create_context(display, api, config, shared_with, robust.data());
        } catch (const EglError&) {
            return create_context(display, api, config, shared_with, attributes.data());
        }
    }

    /// Never EGL_CONTEXT_OPENGL_NO_ERROR_KHR: the driver's checks are a part of the host's.
    static std::vector<EGLint> allowed(std::span<const wire::Attribute> attributes) {
        return attribute_list(attributes, wire::kContextAttributes);
    }
};

}  // namespace goldpipe::host
