// With no buffer bound to a target, the driver takes pointers as pointers.
#pragma once

#include "host_decoder/gl/driver.h"

namespace goldpipe::host {

/// Unbinds `buffer`, which may be 0, for as long as it lives.
class Unbound {
public:
    Unbound(const Driver& gl, GLenum target, GLuint buffer)
        : gl_(gl), target_(target), buffer_(buffer) {
        if (buffer_ != 0) gl_.BindBuffer(target_, 0);
    }
    Unbound(const Unbound&) = delete;
    Unbound& operator=(const Unbound&) = delete;
    ~Unbound() {
        if (buffer_ != 0) gl_.BindBuffer(target_, buffer_);
    }

private:
    const Driver& gl_;
    const GLenum target_;
    const GLuint buffer_;
};

}  // namespace goldpipe::host
