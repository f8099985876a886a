// libxcb and its kin, opened on first use, so that a guest without X11 needs none of them.
#pragma once

#include <xcb/shm.h>
#include <xcb/xcb.h>

#include <cstdlib>
#include <memory>

namespace goldpipe::guest::x11 {

/// Null if the library or the symbol is missing.
void* find_symbol(const char* library, const char* name);
/// Throws std::runtime_error instead.
void* require_symbol(const char* library, const char* name);

// NOLINTBEGIN(bugprone-macro-parentheses): `name` is being declared.
#define GOLDPIPE_XCB(lookup, library, name) \
    decltype(&xcb_##name) name =            \
        reinterpret_cast<decltype(&xcb_##name)>(lookup(library, "xcb_" #name))
// NOLINTEND(bugprone-macro-parentheses)
#define GOLDPIPE_XCB_CORE(name) GOLDPIPE_XCB(require_symbol, "libxcb.so.1", name)
#define GOLDPIPE_XCB_SHM(name) GOLDPIPE_XCB(find_symbol, "libxcb-shm.so.0", name)

struct Xcb {
    GOLDPIPE_XCB_CORE(connect);
    GOLDPIPE_XCB_CORE(connection_has_error);
    GOLDPIPE_XCB_CORE(create_gc_checked);
    GOLDPIPE_XCB_CORE(depth_next);
    GOLDPIPE_XCB_CORE(depth_visuals);
    GOLDPIPE_XCB_CORE(discard_reply);
    GOLDPIPE_XCB_CORE(disconnect);
    GOLDPIPE_XCB_CORE(flush);
    GOLDPIPE_XCB_CORE(free_gc_checked);
    GOLDPIPE_XCB_CORE(generate_id);
    GOLDPIPE_XCB_CORE(get_extension_data);
    GOLDPIPE_XCB_CORE(get_file_descriptor);
    GOLDPIPE_XCB_CORE(get_geometry);
    GOLDPIPE_XCB_CORE(get_geometry_reply);
    GOLDPIPE_XCB_CORE(get_image);
    GOLDPIPE_XCB_CORE(get_image_data);
    GOLDPIPE_XCB_CORE(get_image_reply);
    GOLDPIPE_XCB_CORE(get_maximum_request_length);
    GOLDPIPE_XCB_CORE(get_property);
    GOLDPIPE_XCB_CORE(get_property_reply);
    GOLDPIPE_XCB_CORE(get_property_value);
    GOLDPIPE_XCB_CORE(get_setup);
    GOLDPIPE_XCB_CORE(get_window_attributes);
    GOLDPIPE_XCB_CORE(get_window_attributes_reply);
    GOLDPIPE_XCB_CORE(intern_atom);
    GOLDPIPE_XCB_CORE(intern_atom_reply);
    GOLDPIPE_XCB_CORE(put_image_checked);
    GOLDPIPE_XCB_CORE(query_tree);
    GOLDPIPE_XCB_CORE(query_tree_children);
    GOLDPIPE_XCB_CORE(query_tree_reply);
    GOLDPIPE_XCB_CORE(request_check);
    GOLDPIPE_XCB_CORE(screen_allowed_depths_iterator);
    GOLDPIPE_XCB_CORE(screen_next);
    GOLDPIPE_XCB_CORE(setup_pixmap_formats);
    GOLDPIPE_XCB_CORE(setup_roots_iterator);

    // Null without libxcb-shm.
    GOLDPIPE_XCB_SHM(shm_attach_fd_checked);
    GOLDPIPE_XCB_SHM(shm_detach_checked);
    GOLDPIPE_XCB_SHM(shm_id);
    GOLDPIPE_XCB_SHM(shm_put_image_checked);
};

#undef GOLDPIPE_XCB_SHM
#undef GOLDPIPE_XCB_CORE
#undef GOLDPIPE_XCB

const Xcb& xcb();

struct FreeReply {
    void operator()(void* reply) const { std::free(reply); }
};
template <typename T>
using XcbReply = std::unique_ptr<T, FreeReply>;

/// Waits for a request's reply. Null if it failed, and the error never reaches the program.
template <typename T, typename Cookie>
XcbReply<T> reply_to(xcb_connection_t* connection, Cookie cookie,
                     T* (*get_reply)(xcb_connection_t*, Cookie, xcb_generic_error_t**)) {
    xcb_generic_error_t* error = nullptr;
    XcbReply<T> reply(get_reply(connection, cookie, &error));
    std::free(error);
    return reply;
}

/// Waits until the server has executed a checked request.
bool succeeded(xcb_connection_t* connection, xcb_void_cookie_t cookie);

/// Null if there is no such drawable.
inline XcbReply<xcb_get_geometry_reply_t> geometry_of(xcb_connection_t* connection,
                                                      xcb_drawable_t drawable) {
    return reply_to(connection, xcb().get_geometry(connection, drawable), xcb().get_geometry_reply);
}

}  // namespace goldpipe::guest::x11
