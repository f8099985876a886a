// The EGL calls for surfaces.
#include "guest_encoder/egl/egl_context.h"
#include "guest_encoder/egl/entry.h"
#include "guest_encoder/egl/surface.h"

using namespace goldpipe;
using namespace goldpipe::guest::egl;

namespace {

EGLSurface create_window(Display& display, EGLConfig config, EGLNativeWindowType window,
                         const Attributes& attributes) {
    const Config& chosen = display.config(config);
    require(display.windows() != nullptr && window != 0, EGL_BAD_NATIVE_WINDOW);
    require(
        !display.has_object<Surface>([&](const Surface& each) { return each.shows_in(window); }),
        EGL_BAD_ALLOC);
    return display.add(std::make_shared<Surface>(chosen, attributes, *display.windows(), window));
}

template <typename Value>
EGLSurface create_platform_window(EGLDisplay handle, EGLConfig config, void* native,
                                  const Value* list) {
    return enter(handle, [&](Display& display) {
        const bool exists = display.windows() != nullptr && native != nullptr;
        return create_window(display, config, exists ? display.windows()->window_at(native) : 0,
                             read_attributes(list));
    });
}

/// No config has EGL_PIXMAP_BIT.
EGLSurface refuse_pixmap(EGLDisplay handle, EGLConfig config) {
    return enter(handle, [&](Display& display) -> EGLSurface {
        static_cast<void>(display.config(config));
        throw Error{display.windows() != nullptr ? EGL_BAD_MATCH : EGL_BAD_NATIVE_PIXMAP};
    });
}

void require_rectangles(const EGLint* rectangles, EGLint count) {
    require(count == 0 || (count > 0 && rectangles != nullptr), EGL_BAD_PARAMETER);
}

}  // namespace

GOLDPIPE_EXPORT EGLSurface eglCreateWindowSurface(EGLDisplay handle, EGLConfig config,
                                                  EGLNativeWindowType window, const EGLint* list) {
    return enter(handle, [&](Display& display) {
        return create_window(display, config, window, read_attributes(list));
    });
}

GOLDPIPE_EXPORT EGLSurface eglCreatePlatformWindowSurface(EGLDisplay handle, EGLConfig config,
                                                          void* native, const EGLAttrib* list) {
    return create_platform_window(handle, config, native, list);
}

GOLDPIPE_EXPORT EGLSurface eglCreatePlatformWindowSurfaceEXT(EGLDisplay handle, EGLConfig config,
                                                             void* native, const EGLint* list) {
    return create_platform_window(handle, config, native, list);
}

GOLDPIPE_EXPORT EGLSurface eglCreatePbufferSurface(EGLDisplay handle, EGLConfig config,
                                                   const EGLint* list) {
    return enter(handle, [&](Display& display) {
        return display.add(
            std::make_shared<Surface>(display.config(config), read_attributes(list)));
    });
}

GOLDPIPE_EXPORT EGLSurface eglCreatePixmapSurface(EGLDisplay handle, EGLConfig config,
                                                  EGLNativePixmapType, const EGLint*) {
    return refuse_pixmap(handle, config);
}

GOLDPIPE_EXPORT EGLSurface eglCreatePlatformPixmapSurface(EGLDisplay handle, EGLConfig config,
                                                          void*, const EGLAttrib*) {
    return refuse_pixmap(handle, config);
}

GOLDPIPE_EXPORT EGLSurface eglCreatePlatformPixmapSurfaceEXT(EGLDisplay handle, EGLConfig config,
                                                             void*, const EGLint*) {
    return refuse_pixmap(handle, config);
}

GOLDPIPE_EXPORT EGLSurface eglCreatePbufferFromClientBuffer(EGLDisplay handle, EGLenum,
                                                            EGLClientBuffer, EGLConfig config,
                                                            const EGLint*) {
    return enter(handle, [&](Display& display) -> EGLSurface {
        static_cast<void>(display.config(config));
        throw Error{EGL_BAD_PARAMETER};  // The only kind of client buffer is OpenVG's.
    });
}

GOLDPIPE_EXPORT EGLBoolean eglCopyBuffers(EGLDisplay handle, EGLSurface surface,
                                          EGLNativePixmapType) {
    return enter(handle, [&](Display& display) {
        static_cast<void>(display.find<Surface>(surface));
        throw Error{EGL_BAD_NATIVE_PIXMAP};
    });
}

GOLDPIPE_EXPORT EGLBoolean eglDestroySurface(EGLDisplay handle, EGLSurface surface) {
    return enter(handle, [&](Display& display) { display.destroy<Surface>(surface); });
}

GOLDPIPE_EXPORT EGLBoolean eglQuerySurface(EGLDisplay handle, EGLSurface surface, EGLint name,
                                           EGLint* value) {
    return enter(handle, [&](Display& display) {
        if (const auto found = display.find<Surface>(surface)->query(name)) answer(value, *found);
    });
}

GOLDPIPE_EXPORT EGLBoolean eglSurfaceAttrib(EGLDisplay handle, EGLSurface surface, EGLint name,
                                            EGLint value) {
    return enter(handle, [&](Display& display) {
        display.find<Surface>(surface)->set_attribute(name, value);
    });
}

GOLDPIPE_EXPORT EGLBoolean eglBindTexImage(EGLDisplay handle, EGLSurface surface, EGLint buffer) {
    return enter(handle, [&](Display& display) {
        display.find<Surface>(surface)->use_as_texture(Op::kBindTexImage, buffer);
    });
}

GOLDPIPE_EXPORT EGLBoolean eglReleaseTexImage(EGLDisplay handle, EGLSurface surface,
                                              EGLint buffer) {
    return enter(handle, [&](Display& display) {
        display.find<Surface>(surface)->use_as_texture(Op::kReleaseTexImage, buffer);
    });
}

GOLDPIPE_EXPORT EGLBoolean eglSwapInterval(EGLDisplay handle, EGLint) {
    // Every config's interval runs from 0 to 0, and others are clamped to that.
    return enter(handle, [&](Display& display) {
        const Binding& current = ThreadState::get().current();
        require(current.context && &current.context->display == &display, EGL_BAD_CONTEXT);
        require(current.draw != nullptr, EGL_BAD_SURFACE);
    });
}

/// The damage is a hint. An X window can be exposed at any time, so all of it is always sent.
GOLDPIPE_EXPORT EGLBoolean eglSwapBuffersWithDamageKHR(EGLDisplay handle, EGLSurface surface,
                                                       const EGLint* rectangles, EGLint count) {
    return enter(handle, [&](Display& display, Lock& lock) {
        const Binding& current = ThreadState::get().current();
        require(display.find<Surface>(surface) == current.draw, EGL_BAD_SURFACE);
        require_rectangles(rectangles, count);
        require(!current.context->gl.is_lost, EGL_CONTEXT_LOST);
        lock.unlock();
        current.draw->swap(current.context->gl);
        current.context->gl.end_call();
    });
}

GOLDPIPE_EXPORT EGLBoolean eglSwapBuffersWithDamageEXT(EGLDisplay handle, EGLSurface surface,
                                                       const EGLint* rectangles, EGLint count) {
    return eglSwapBuffersWithDamageKHR(handle, surface, rectangles, count);
}

GOLDPIPE_EXPORT EGLBoolean eglSwapBuffers(EGLDisplay handle, EGLSurface surface) {
    return eglSwapBuffersWithDamageKHR(handle, surface, nullptr, 0);
}

GOLDPIPE_EXPORT EGLBoolean eglSetDamageRegionKHR(EGLDisplay handle, EGLSurface surface,
                                                 EGLint* rectangles, EGLint count) {
    return enter(handle, [&](Display& display) {
        const std::shared_ptr<Surface> found = display.find<Surface>(surface);
        require_rectangles(rectangles, count);
        found->set_damage_region();
    });
}
