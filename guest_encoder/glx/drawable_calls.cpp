// The GLX calls for windows, pixmaps and pbuffers.
#include "guest_encoder/egl/traced_swap.h"
#include "guest_encoder/gl/calls.h"
// Xlib's macros come last.
#include "guest_encoder/glx/entry.h"

using namespace goldpipe;
using namespace goldpipe::guest::glx;

namespace {

XID create(Display* display, const FbConfig& config, int kind, XID native, const int* list) {
    require(config.supports(kind), BadMatch);
    if (kind != GLX_PBUFFER_BIT) {
        require(guest::x11::geometry_of(connection_of(display), native) != nullptr,
                kind == GLX_WINDOW_BIT ? BadWindow : BadPixmap, native);
    }
    Registry& registry = Registry::get();
    return registry.add(
        display, std::make_shared<GlxDrawable>(registry.screen(display, config[GLX_SCREEN]), kind,
                                               native, &config, read_attributes(list)));
}

void destroy(Display* display, Request request, XID id, int kind, int error) {
    enter(display, request, [&] {
        if (id != None) Registry::get().remove(display, id, kind, error);
    });
}

/// Null if there is none.
std::shared_ptr<GlxDrawable> current_drawable() {
    return enter(current.display, Request::kNone, [] {
        return current.draw != None ? Registry::get().look_up(current.display, current.draw)
                                    : nullptr;
    });
}

std::shared_ptr<GlxDrawable> pixmap_for_texture(Display* display, GLXDrawable id, int buffer) {
    std::shared_ptr<GlxDrawable> pixmap = Registry::get().look_up(display, id);
    require(pixmap && pixmap->kind == GLX_PIXMAP_BIT, kBadPixmap, id);
    require(buffer == GLX_FRONT_LEFT_EXT, BadValue);
    return pixmap;
}

}  // namespace

GOLDPIPE_EXPORT GLXWindow glXCreateWindow(Display* display, GLXFBConfig config, Window window,
                                          const int* list) {
    return enter(display, Request::kCreateWindow, [&] {
        require(!Registry::get().has_glx_window(display, window), BadAlloc, window);
        return create(display, config_of(config), GLX_WINDOW_BIT, window, list);
    });
}

GOLDPIPE_EXPORT GLXPixmap glXCreatePixmap(Display* display, GLXFBConfig config, Pixmap pixmap,
                                          const int* list) {
    return enter(display, Request::kCreatePixmap,
                 [&] { return create(display, config_of(config), GLX_PIXMAP_BIT, pixmap, list); });
}

GOLDPIPE_EXPORT GLXPixmap glXCreateGLXPixmap(Display* display, XVisualInfo* visual, Pixmap pixmap) {
    return enter(display, Request::kCreateGlxPixmap, [&] {
        return create(display, config_of(display, visual), GLX_PIXMAP_BIT, pixmap, nullptr);
    });
}

GOLDPIPE_EXPORT GLXPbuffer glXCreatePbuffer(Display* display, GLXFBConfig config, const int* list) {
    return enter(display, Request::kCreatePbuffer,
                 [&] { return create(display, config_of(config), GLX_PBUFFER_BIT, None, list); });
}

GOLDPIPE_EXPORT void glXDestroyWindow(Display* display, GLXWindow window) {
    destroy(display, Request::kDestroyWindow, window, GLX_WINDOW_BIT, kBadWindow);
}

GOLDPIPE_EXPORT void glXDestroyPixmap(Display* display, GLXPixmap pixmap) {
    destroy(display, Request::kDestroyPixmap, pixmap, GLX_PIXMAP_BIT, kBadPixmap);
}

GOLDPIPE_EXPORT void glXDestroyGLXPixmap(Display* display, GLXPixmap pixmap) {
    destroy(display, Request::kDestroyGlxPixmap, pixmap, GLX_PIXMAP_BIT, kBadPixmap);
}

GOLDPIPE_EXPORT void glXDestroyPbuffer(Display* display, GLXPbuffer pbuffer) {
    destroy(display, Request::kDestroyPbuffer, pbuffer, GLX_PBUFFER_BIT, kBadPbuffer);
}

GOLDPIPE_EXPORT void glXQueryDrawable(Display* display, GLXDrawable id, int name, unsigned* value) {
    enter(display, Request::kGetDrawableAttributes, [&] {
        const std::optional<unsigned> found = Registry::get().find(display, id)->query(name);
        if (found && value != nullptr) *value = *found;
    });
}

/// No event ever comes: a pbuffer always keeps its contents.
GOLDPIPE_EXPORT void glXSelectEvent(Display* display, GLXDrawable id, unsigned long mask) {
    enter(display, Request::kChangeDrawableAttributes,
          [&] { Registry::get().find(display, id)->event_mask = mask; });
}

GOLDPIPE_EXPORT void glXGetSelectedEvent(Display* display, GLXDrawable id, unsigned long* mask) {
    enter(display, Request::kGetDrawableAttributes, [&] {
        const unsigned long selected = Registry::get().find(display, id)->event_mask;
        if (mask != nullptr) *mask = selected;
    });
}

GOLDPIPE_EXPORT void glXSwapBuffers(Display* display, GLXDrawable id) {
    const guest::egl::TracedSwap traced;
    const auto drawable =
        enter(display, Request::kSwapBuffers, [&] { return Registry::get().find(display, id); });
    // Xlib's own handler would end a program whose window, or whose host, has just gone.
    if (drawable) enter(display, Request::kNone, [&] { drawable->swap_buffers(); });
}

GOLDPIPE_EXPORT void glXCopySubBufferMESA(Display* display, GLXDrawable id, int x, int y, int width,
                                          int height) {
    enter(display, Request::kVendorPrivate, [&] {
        const auto surface = Registry::get().find(display, id)->current_surface();
        if (!surface || surface->buffering() != guest::Buffering::kDouble) return;
        guest::Context& context = *guest::current_context;
        surface->prepare_front(context);
        surface->copy_to_front(context, Rect::at(x, y, width, height));
        surface->show_front(context);
        context.end_frame();
    });
}

GOLDPIPE_EXPORT void glXSwapIntervalEXT(Display* display, GLXDrawable id, int interval) {
    enter(display, Request::kVendorPrivate, [&] {
        require(interval >= 0, BadValue);
        Registry::get().find(display, id)->set_swap_interval(interval);
    });
}

GOLDPIPE_EXPORT int glXSwapIntervalMESA(unsigned interval) {
    if (interval > INT_MAX) return GLX_BAD_VALUE;
    const std::shared_ptr<GlxDrawable> drawable = current_drawable();
    if (drawable) drawable->set_swap_interval(static_cast<int>(interval));
    return drawable ? Success : GLX_BAD_CONTEXT;
}

GOLDPIPE_EXPORT int glXSwapIntervalSGI(int interval) {
    return interval > 0 ? glXSwapIntervalMESA(interval) : GLX_BAD_VALUE;
}

GOLDPIPE_EXPORT int glXGetSwapIntervalMESA() {
    const std::shared_ptr<GlxDrawable> drawable = current_drawable();
    return drawable ? drawable->swap_interval() : 0;
}

GOLDPIPE_EXPORT void glXBindTexImageEXT(Display* display, GLXDrawable id, int buffer,
                                        const int* /*list*/) {
    enter(display, Request::kVendorPrivate, [&] {
        const std::shared_ptr<GlxDrawable> pixmap = pixmap_for_texture(display, id, buffer);
        if (guest::current_context != nullptr) pixmap->bind_to_texture(*guest::current_context);
    });
}

/// The texture is a copy, so there is nothing to undo.
GOLDPIPE_EXPORT void glXReleaseTexImageEXT(Display* display, GLXDrawable id, int buffer) {
    enter(display, Request::kVendorPrivate, [&] { pixmap_for_texture(display, id, buffer); });
}
