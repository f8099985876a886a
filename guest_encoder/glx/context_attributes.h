// From the attributes of GLX_ARB_create_context and its kin to those of EGL.
#pragma once

#include "guest_encoder/glx/glx_screen.h"

namespace goldpipe::guest::glx {

struct ContextRequest {
    /// The highest version that a context of this kind can have.
    [[nodiscard]] int highest(GlxScreen& screen) const;

    EGLenum api;
    int render_type;
    egl::Attributes attributes;
};

/// Throws the errors that those extensions name. `config` may be null.
ContextRequest read_context_request(const egl::Attributes& given, const FbConfig* config);

/// The host's versions, less what this pipe cannot carry.
wire::Versions offered_versions(GlxScreen& screen);

}  // namespace goldpipe::guest::glx
