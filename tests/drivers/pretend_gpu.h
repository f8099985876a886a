// A library that is preloaded into a renderer, and makes its driver pass for an asynchronous GPU's.
// The driver underneath still draws.
#pragma once

#include <dlfcn.h>

#include <mutex>
#include <string_view>

#include "tests/drivers/board.h"
#include "transport/api/gl.h"

namespace goldpipe::test {

/// Null in any process but a renderer.
Board* board();

/// The driver's own function.
template <typename Function>
Function* real(const char* name) {
    if (void* const exported = ::dlsym(RTLD_NEXT, name); exported != nullptr && name[0] == 'e')
        return reinterpret_cast<Function*>(exported);
    return reinterpret_cast<Function*>(
        real<decltype(eglGetProcAddress)>("eglGetProcAddress")(name));
}

#define GOLDPIPE_REAL(name)                                                       \
    ([] {                                                                         \
        static auto* const found = ::goldpipe::test::real<decltype(name)>(#name); \
        return found;                                                             \
    }())
#define GOLDPIPE_HOOK extern "C" [[gnu::visibility("default")]]

/// Null unless that GL function is watched.
void* watched_function(std::string_view name);
/// Before a blit.
void refresh_copied_import();
/// The driver has made a surface or an image, perhaps at the address of an old one.
void note_new_pixels(void* handle);

}  // namespace goldpipe::test
