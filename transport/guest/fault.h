// What a program is told when one of goldpipe's functions fails. Inside them a failure is an
// exception, and each API's entry points catch it and ask absorb().
#pragma once

#include <cstring>
#include <exception>

#include "transport/api/gl.h"

namespace goldpipe {

/// A refusal by one of Android's calls, which return a negated errno.
struct Errno : std::exception {
    explicit Errno(int its_number) : number(its_number) {}
    [[nodiscard]] const char* what() const noexcept override { return std::strerror(number); }

    int number;
};

namespace guest {

/// One failure, in the words of each API.
struct Fault {
    EGLint egl;
    GLenum gl;   ///< GL_CONTEXT_LOST or GL_OUT_OF_MEMORY.
    int number;  ///< An errno.
};

/// Logs the failure too, unless the program's error says it all. A loss is logged once, and no
/// line twice in a row.
Fault absorb(const std::exception& failure) noexcept;

/// The next loss is news again.
void note_new_connection() noexcept;

}  // namespace guest
}  // namespace goldpipe
