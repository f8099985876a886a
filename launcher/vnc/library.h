// neatvnc, and aml, its event loop. They are opened on demand, so that goldpipe starts without
// them.
#pragma once

#include <dlfcn.h>

#include <stdexcept>
#include <string>

extern "C" {
#include <aml.h>
#include <neatvnc.h>
}

namespace goldpipe::launcher {

/// Throws std::runtime_error. The library stays loaded, since it has threads.
class VncLibrary {
    static void* open() {
        void* const library = ::dlopen("libneatvnc.so.0", RTLD_NOW);
        if (library != nullptr) return library;
        throw std::runtime_error(std::string("--vnc needs the package libneatvnc0: ") +
                                 ::dlerror());
    }

    void* find(const char* name) const {
        if (void* const function = ::dlsym(library_, name)) return function;
        throw std::runtime_error(std::string("--vnc cannot use this neatvnc: it has no ") + name);
    }

    void* const library_ = open();

public:
// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is declared.
#define FUNCTION(name) \
    decltype(::name)* const name = reinterpret_cast<decltype(::name)*>(find(#name))
    FUNCTION(aml_dispatch);
    FUNCTION(aml_get_fd);
    FUNCTION(aml_new);
    FUNCTION(aml_poll);
    FUNCTION(aml_set_default);
    FUNCTION(nvnc_add_display);
    FUNCTION(nvnc_display_feed_buffer);
    FUNCTION(nvnc_display_new);
    FUNCTION(nvnc_fb_get_addr);
    FUNCTION(nvnc_fb_pool_acquire);
    FUNCTION(nvnc_fb_pool_new);
    FUNCTION(nvnc_fb_pool_resize);
    FUNCTION(nvnc_fb_unref);
    FUNCTION(nvnc_open_unix);
    FUNCTION(nvnc_set_client_cleanup_fn);
    FUNCTION(nvnc_set_key_fn);
    FUNCTION(nvnc_set_log_fn);
    FUNCTION(nvnc_set_name);
    FUNCTION(nvnc_set_new_client_fn);
    FUNCTION(nvnc_set_pointer_fn);
#undef FUNCTION
};

}  // namespace goldpipe::launcher
