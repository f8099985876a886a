// A context's error flag. The host has to call glGetError to learn whether a command failed, so it
// keeps what it finds until the program asks.
#pragma once

#include <utility>

#include "host_decoder/gl/driver.h"

namespace goldpipe::host {

class Errors {
public:
    explicit Errors(const Driver& gl) : gl_(gl) {}

    /// Those of the current context, for code that a plain function pointer leads to.
    static inline thread_local Errors* of_this_thread = nullptr;

    /// Takes over what the driver has flagged. True if there was anything.
    bool collect() {
        const GLenum error = drain();
        if (error != GL_NO_ERROR) record(error);
        return error != GL_NO_ERROR;
    }

    /// From here on, failed() tells of new errors only.
    void latch() {
        collect();
        failed_ = false;
    }

    void raise(GLenum error) {
        collect();
        record(error);
    }

    /// As glGetError.
    GLenum take() {
        collect();
        return std::exchange(first_, GL_NO_ERROR);
    }

    [[nodiscard]] bool failed() const { return failed_; }
    [[nodiscard]] bool is_pending() const { return first_ != GL_NO_ERROR; }

    /// Clears the driver's flags without keeping them, and returns the first.
    [[nodiscard]] GLenum drain() const {
        constexpr int kMostFlags = 8;
        const GLenum first = gl_.GetError();
        for (int i = 0; first != GL_NO_ERROR && i < kMostFlags; ++i) {
            if (gl_.GetError() == GL_NO_ERROR) break;
        }
        return first;
    }

private:
    void record(GLenum error) {
        failed_ = true;
        if (first_ == GL_NO_ERROR) first_ = error;
    }

    const Driver& gl_;
    GLenum first_ = GL_NO_ERROR;
    bool failed_ = false;
};

}  // namespace goldpipe::host
