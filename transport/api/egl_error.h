// How an EGL call fails, at either end of the pipe.
#pragma once

#include <exception>

#include "transport/api/gl.h"

namespace goldpipe {

/// `code` is what the program's eglGetError is to say.
struct EglError : std::exception {
    explicit EglError(EGLint its_code) : code(its_code) {}
    [[nodiscard]] const char* what() const noexcept override { return "an EGL call failed"; }

    EGLint code;
};

}  // namespace goldpipe
