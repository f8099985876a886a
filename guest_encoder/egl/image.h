// An EGLImage.
#pragma once

#include "guest_encoder/egl/host_object.h"
#include "guest_encoder/gl/context.h"

namespace goldpipe::guest::egl {

class Image : public HostObject {
public:
    static constexpr EGLint kBadHandle = EGL_BAD_PARAMETER;

    SharedImage shared;
};

}  // namespace goldpipe::guest::egl
