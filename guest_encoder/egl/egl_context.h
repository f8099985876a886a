// An EGLContext.
#pragma once

#include "guest_encoder/egl/display.h"
#include "guest_encoder/gl/context.h"

namespace goldpipe::guest::egl {

class EglContext : public HostObject {
public:
    static constexpr EGLint kBadHandle = EGL_BAD_CONTEXT;

    /// `config` is null for EGL_NO_CONFIG_KHR.
    EglContext(const Display& its_display, EGLenum api, const Config* config,
               const EglContext* shared_with, Attributes attributes);

    /// Whether the host has accepted the context with surfaces of these configs before.
    [[nodiscard]] bool has_been_bound_to(const Surface* draw, const Surface* read) const;
    /// The host has made it current on `stream`.
    void attach(Stream& stream, Surface* draw, Surface* read);

    /// eglQueryContext.
    [[nodiscard]] EGLint query(EGLint name) const;

    EGLDisplay display;
    Context gl;
    std::atomic<const ThreadState*> owner = nullptr;  ///< It changes under the EGL lock.

private:
    EglContext(const Display& its_display, EGLenum api, const Config* config,
               const EglContext* shared_with, Attributes attributes,
               const std::shared_ptr<Connection>& connection);

    EGLenum api_;
    EGLint config_id_;
    EGLint major_version_ = 1;
    std::atomic<EGLint> render_buffer_ = EGL_NONE;
    bool has_had_pixels_ = false;
    std::set<std::pair<EGLint, EGLint>> accepted_configs_;
};

}  // namespace goldpipe::guest::egl
