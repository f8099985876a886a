// GLX's types, and the Xlib that a GLX program has already loaded. Xlib's macros spoil words such
// as None, Bool and Status, and it has a Display and a Drawable of its own. So this comes after the
// driver's other headers.
#pragma once

#include "guest_encoder/egl/display.h"
#include "guest_encoder/egl/egl_context.h"
#include "guest_encoder/egl/surface.h"
#include "guest_encoder/x11/xcb_library.h"
// clang-format off
#define GLX_GLXEXT_PROTOTYPES
#include <GL/glx.h>
#include <GL/glxext.h>
// clang-format on

namespace goldpipe::guest::glx {

// NOLINTBEGIN(bugprone-macro-parentheses): `name` is being declared.
#define GOLDPIPE_XLIB(name)   \
    decltype(&X##name) name = \
        reinterpret_cast<decltype(&X##name)>(x11::require_symbol("libX11.so.6", "X" #name))
// NOLINTEND(bugprone-macro-parentheses)

struct Xlib {
    GOLDPIPE_XLIB(AddExtension);
    GOLDPIPE_XLIB(CreateGC);
    GOLDPIPE_XLIB(CreatePixmap);
    GOLDPIPE_XLIB(DrawString16);
    GOLDPIPE_XLIB(FillRectangle);
    GOLDPIPE_XLIB(Free);
    GOLDPIPE_XLIB(FreeFontInfo);
    GOLDPIPE_XLIB(FreeGC);
    GOLDPIPE_XLIB(FreePixmap);
    GOLDPIPE_XLIB(GetErrorDatabaseText);
    GOLDPIPE_XLIB(GetImage);
    GOLDPIPE_XLIB(GetVisualInfo);
    GOLDPIPE_XLIB(InitExtension);
    GOLDPIPE_XLIB(QueryExtension);
    GOLDPIPE_XLIB(QueryFont);
    GOLDPIPE_XLIB(SetFont);
    GOLDPIPE_XLIB(SetForeground);
    GOLDPIPE_XLIB(Sync);
};

#undef GOLDPIPE_XLIB

const Xlib& xlib();

xcb_connection_t* connection_of(::Display* display);
/// `closing` is called as the program closes the display, while it still works. From now on Xlib
/// also names GLX's errors.
void watch_close(::Display* display, int (*closing)(::Display*, XExtCodes*));

/// How a GLX call fails. It becomes an X error.
struct GlxError : std::exception {
    /// Added to one of GLX's own codes.
    static constexpr int kOfGlx = 0x100;

    explicit GlxError(int its_code, XID its_resource = 0)
        : code(its_code), resource(its_resource) {}
    [[nodiscard]] const char* what() const noexcept override { return "a GLX call has failed"; }

    int code;
    XID resource;
};

// The errors of GLX's protocol.
inline constexpr int kBadContext = GlxError::kOfGlx + 0;
inline constexpr int kBadContextState = GlxError::kOfGlx + 1;
inline constexpr int kBadDrawable = GlxError::kOfGlx + 2;
inline constexpr int kBadPixmap = GlxError::kOfGlx + 3;
inline constexpr int kBadFbConfig = GlxError::kOfGlx + 9;
inline constexpr int kBadPbuffer = GlxError::kOfGlx + 10;
inline constexpr int kBadWindow = GlxError::kOfGlx + 12;
inline constexpr int kBadProfile = GlxError::kOfGlx + 13;

inline void require(bool condition, int code, XID resource = 0) {
    if (!condition) throw GlxError(code, resource);
}

/// Calls the program's error handler, as if the server had refused GLX's request `minor`.
void send_error(::Display* display, const GlxError& error, int minor);

/// From a list that ends in None. A null list is an empty one.
egl::Attributes read_attributes(const int* list);

}  // namespace goldpipe::guest::glx
