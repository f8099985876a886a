#include "guest_encoder/glx/xlib.h"

#include <X11/Xlibint.h>

namespace goldpipe::guest::glx {
namespace {

template <typename Function>
Function* function(const char* name, const char* library = "libX11.so.6") {
    return reinterpret_cast<Function*>(x11::require_symbol(library, name));
}

/// Xlib has the texts in its database, and asks each extension which of them is a code's.
char* name_error(::Display* display, int code, XExtCodes* codes, char* text, int room) {
    constexpr int kErrorCount = 14;
    const int number = code - codes->first_error;
    if (number < 0 || number >= kErrorCount) return nullptr;
    xlib().GetErrorDatabaseText(display, "XProtoError", ("GLX." + std::to_string(number)).c_str(),
                                "a GLX error", text, room);
    return text;
}

}  // namespace

const Xlib& xlib() {
    static const Xlib functions;
    return functions;
}

xcb_connection_t* connection_of(::Display* display) {
    static auto* const get =
        function<xcb_connection_t*(::Display*)>("XGetXCBConnection", "libX11-xcb.so.1");
    return get(display);
}

void watch_close(::Display* display, int (*closing)(::Display*, XExtCodes*)) {
    const XExtCodes* codes = xlib().InitExtension(display, GLX_EXTENSION_NAME);
    if (codes != nullptr) {
        function<decltype(XESetErrorString)>("XESetErrorString")(display, codes->extension,
                                                                 name_error);
    } else {
        codes = xlib().AddExtension(display);
    }
    if (codes == nullptr) throw std::bad_alloc();
    function<decltype(XESetCloseDisplay)>("XESetCloseDisplay")(display, codes->extension, closing);
}

void send_error(::Display* display, const GlxError& error, int minor) {
    int major = 0;
    int first_event = 0;
    int first_error = 0;
    // Being a round trip, this also lets the errors of earlier requests come first.
    xlib().QueryExtension(display, GLX_EXTENSION_NAME, &major, &first_event, &first_error);

    LockDisplay(display);
    xError packet{};
    packet.type = X_Error;
    packet.errorCode =
        error.code >= GlxError::kOfGlx ? first_error + error.code - GlxError::kOfGlx : error.code;
    packet.sequenceNumber = display->request;
    packet.resourceID = error.resource;
    packet.minorCode = minor;
    packet.majorCode = major;
    function<decltype(_XError)>("_XError")(display, &packet);
    UnlockDisplay(display);
}

egl::Attributes read_attributes(const int* list) {
    egl::Attributes attributes;
    for (; list != nullptr && list[0] != None; list += 2) attributes.push_back({list[0], list[1]});
    return attributes;
}

}  // namespace goldpipe::guest::glx
