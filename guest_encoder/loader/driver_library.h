// A GL ES driver in Android's form: one library, or three.
#pragma once

#include "transport/api/gl.h"
#include "transport/properties/driver_choice.h"

namespace goldpipe::guest::loader {

/// It is never unloaded.
class DriverLibrary {
public:
    /// Throws std::runtime_error, naming the file and the cause.
    explicit DriverLibrary(const DriverFiles& files);

    /// From dlsym, or else from eglGetProcAddress. Null if it has no such function.
    [[nodiscard]] void* find(const char* name) const;

private:
    [[nodiscard]] void* find_in(void* library, const char* name) const;

    void* egl_ = nullptr;
    void* es1_ = nullptr;
    void* es2_ = nullptr;
};

}  // namespace goldpipe::guest::loader
