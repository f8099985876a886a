// The EGL calls for surfaces.
#include "guest_encoder/android/buffer_surface.h"
#include "guest_encoder/egl/egl_context.h"
#include "guest_encoder/egl/pixmap_surface.h"
#include "guest_encoder/egl/traced_swap.h"
#include "guest_encoder/egl_calls/entry.h"
#include "guest_encoder/x11/x11_surface.h"

using namespace goldpipe;
using namespace goldpipe::guest::egl;

namespace {

/// `native` is a NativeId, or a pointer to the platform's own type.
template <typename Kind, typename Native, typename Value>
EGLSurface create_native(EGLDisplay handle, EGLConfig config, Native native, const Value* list,
                         const char* call = __builtin_FUNCTION()) {
    return enter(
        handle,
        [&](Display& display) {
            WindowSystem* const windows = display.windows();
            require(windows != nullptr, Kind::kBadNative);
            const Config& chosen = display.config(config);
            require(native != Native(), Kind::kBadNative);
            NativeId id = 0;
            if constexpr (std::is_pointer_v<Native>) {
                id = windows->id_at(native);
            } else {
                id = native;
            }
            require(!display.has_object<Kind>([&](const Kind& each) { return each.native == id; }),
                    EGL_BAD_ALLOC);
            const Attributes attributes = read_attributes(list);
            if constexpr (std::is_same_v<Kind, PixmapSurface>) {
                return display.add(
                    std::make_shared<PixmapSurface>(chosen, attributes, *windows, id));
            } else if (auto window = windows->open_buffer_window(id)) {
                return display.add(std::make_shared<guest::android::BufferSurface>(
                    chosen, attributes, std::move(window), id));
            } else {
                return display.add(
                    std::make_shared<guest::x11::X11Surface>(chosen, attributes, *windows, id));
            }
        },
        call);
}

/// The smallest that holds them all. None at all stands for the whole surface.
Rect read_rectangles(const EGLint* values, EGLint count) {
    require(count == 0 || (count > 0 && values != nullptr), EGL_BAD_PARAMETER);
    Rect all = count == 0 ? kEverywhere : Rect();
    for (; count > 0; --count, values += 4)
        all = all | Rect::at(values[0], values[1], values[2], values[3]);
    return all;
}

}  // namespace

GOLDPIPE_EXPORT EGLSurface eglCreateWindowSurface(EGLDisplay handle, EGLConfig config,
                                                  EGLNativeWindowType window, const EGLint* list) {
    return create_native<WindowSurface>(handle, config, window, list);
}

GOLDPIPE_EXPORT EGLSurface eglCreatePlatformWindowSurface(EGLDisplay handle, EGLConfig config,
                                                          void* native, const EGLAttrib* list) {
    return create_native<WindowSurface>(handle, config, native, list);
}

GOLDPIPE_EXPORT EGLSurface eglCreatePlatformWindowSurfaceEXT(EGLDisplay handle, EGLConfig config,
                                                             void* native, const EGLint* list) {
    return create_native<WindowSurface>(handle, config, native, list);
}

GOLDPIPE_EXPORT EGLSurface eglCreatePbufferSurface(EGLDisplay handle, EGLConfig config,
                                                   const EGLint* list) {
    return enter(handle, [&](Display& display) {
        return display.add(
            std::make_shared<Surface>(display.config(config), read_attributes(list)));
    });
}

GOLDPIPE_EXPORT EGLSurface eglCreatePixmapSurface(EGLDisplay handle, EGLConfig config,
                                                  EGLNativePixmapType pixmap, const EGLint* list) {
    return create_native<PixmapSurface>(handle, config, pixmap, list);
}

GOLDPIPE_EXPORT EGLSurface eglCreatePlatformPixmapSurface(EGLDisplay handle, EGLConfig config,
                                                          void* native, const EGLAttrib* list) {
    return create_native<PixmapSurface>(handle, config, native, list);
}

GOLDPIPE_EXPORT EGLSurface eglCreatePlatformPixmapSurfaceEXT(EGLDisplay handle, EGLConfig config,
                                                             void* native, const EGLint* list) {
    return create_native<PixmapSurface>(handle, config, native, list);
}

GOLDPIPE_EXPORT EGLSurface eglCreatePbufferFromClientBuffer(EGLDisplay handle, EGLenum,
                                                            EGLClientBuffer, EGLConfig config,
                                                            const EGLint*) {
    return enter(handle, [&](Display& display) -> EGLSurface {
        static_cast<void>(display.config(config));
        throw EglError{EGL_BAD_PARAMETER};  // The only kind of client buffer is OpenVG's.
    });
}

GOLDPIPE_EXPORT EGLBoolean eglCopyBuffers(EGLDisplay handle, EGLSurface surface,
                                          EGLNativePixmapType pixmap) {
    return enter(handle, [&](Display& display) {
        const std::shared_ptr<Surface> source = display.find<Surface>(surface);
        require(display.windows() != nullptr, EGL_BAD_NATIVE_PIXMAP);
        const std::unique_ptr<NativeDrawable> target = display.windows()->open_pixmap(pixmap);
        require(source == ThreadState::get().current().draw, EGL_BAD_SURFACE);
        source->begin_frame();
        require(target->extent() == source->extent(), EGL_BAD_MATCH);
        source->copy_to(*target);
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
        display.find<Surface>(surface)->use_as_texture(true, buffer);
    });
}

GOLDPIPE_EXPORT EGLBoolean eglReleaseTexImage(EGLDisplay handle, EGLSurface surface,
                                              EGLint buffer) {
    return enter(handle, [&](Display& display) {
        display.find<Surface>(surface)->use_as_texture(false, buffer);
    });
}

GOLDPIPE_EXPORT EGLBoolean eglSwapInterval(EGLDisplay handle, EGLint interval) {
    return enter(handle, [&](Display& display) {
        const Binding& current = ThreadState::get().current();
        require(current.context && current.context->display == display.handle, EGL_BAD_CONTEXT);
        require(current.draw != nullptr, EGL_BAD_SURFACE);
        current.draw->set_swap_interval(interval);
    });
}

GOLDPIPE_EXPORT EGLBoolean eglPresentationTimeANDROID(EGLDisplay handle, EGLSurface surface,
                                                      EGLnsecsANDROID time) {
    return enter(handle, [&](Display& display) {
        display.find<Surface>(surface)->set_presentation_time(time);
    });
}

GOLDPIPE_EXPORT EGLBoolean eglSwapBuffersWithDamageKHR(EGLDisplay handle, EGLSurface surface,
                                                       const EGLint* rectangles, EGLint count) {
    return enter([&] {
        const Binding& current = ThreadState::get().current();
        require(Driver::instance().find(handle)->find<Surface>(surface) == current.draw,
                EGL_BAD_SURFACE);
        const Rect damage = read_rectangles(rectangles, count);
        require(!current.context->gl.is_lost && !current.context->is_lost(), EGL_CONTEXT_LOST);
        if (current.context->gl.is_behind()) current.context->gl.catch_up();
        const TracedSwap traced;
        current.draw->swap_buffers(current.context->gl, damage);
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
        read_rectangles(rectangles, count);
        found->set_damage_region();
    });
}
