#include "guest_encoder/x11/xcb_library.h"

#include <dlfcn.h>

#include <stdexcept>
#include <string>

namespace goldpipe::guest::x11 {

void* find_symbol(const char* library, const char* name) {
    void* const handle = ::dlopen(library, RTLD_NOW | RTLD_LOCAL);
    return handle != nullptr ? ::dlsym(handle, name) : nullptr;
}

void* require_symbol(const char* library, const char* name) {
    if (void* const symbol = find_symbol(library, name)) return symbol;
    throw std::runtime_error(std::string("the X11 platform needs ") + library + ": " + ::dlerror());
}

const Xcb& xcb() {
    static const Xcb functions;
    return functions;
}

bool succeeded(xcb_connection_t* connection, xcb_void_cookie_t cookie) {
    const XcbReply<xcb_generic_error_t> error(xcb().request_check(connection, cookie));
    return !error && xcb().connection_has_error(connection) == 0;
}

}  // namespace goldpipe::guest::x11
