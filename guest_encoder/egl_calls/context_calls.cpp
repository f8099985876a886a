// The EGL calls for contexts and for the thread's state.
#include "guest_encoder/egl/egl_context.h"
#include "guest_encoder/egl/surface.h"
#include "guest_encoder/egl_calls/entry.h"
#include "guest_encoder/gl/calls.h"
#include "transport/api/word_list.h"

using namespace goldpipe;
using namespace goldpipe::guest::egl;

namespace {

void* pointer_to(const HostObject* object) {
    return object != nullptr ? object->pointer() : nullptr;
}

/// A driver reads no further than the first name that is wrong, so such a list need have no end.
Attributes read_context_attributes(const EGLint* list) {
    for (const EGLint* name = list; name != nullptr && *name != EGL_NONE; name += 2) {
        require(
            contains(wire::kContextAttributes, *name) || *name == EGL_CONTEXT_OPENGL_NO_ERROR_KHR,
            EGL_BAD_ATTRIBUTE);
    }
    return read_attributes(list);
}

}  // namespace

GOLDPIPE_EXPORT EGLBoolean eglBindAPI(EGLenum api) {
    return enter([&] {
        require(api == EGL_OPENGL_ES_API || api == EGL_OPENGL_API, EGL_BAD_PARAMETER);
        bound_api = api;
    });
}

GOLDPIPE_EXPORT EGLenum eglQueryAPI() {
    last_error = EGL_SUCCESS;
    return bound_api;
}

GOLDPIPE_EXPORT EGLContext eglCreateContext(EGLDisplay handle, EGLConfig config, EGLContext share,
                                            const EGLint* list) {
    return enter(handle, [&](Display& display) {
        const bool has_config =
            config != EGL_NO_CONFIG_KHR || !display.has("EGL_KHR_no_config_context");
        const Config* const chosen = has_config ? &display.config(config) : nullptr;
        debug::note_object(debug::subject.label);  // It is about the display, not about `share`.
        return display.add(std::make_shared<EglContext>(
            display, bound_api, chosen, display.find_unless_null<EglContext>(share).get(),
            read_context_attributes(list)));
    });
}

GOLDPIPE_EXPORT EGLBoolean eglDestroyContext(EGLDisplay handle, EGLContext context) {
    return enter(handle, [&](Display& display) { display.destroy<EglContext>(context); });
}

GOLDPIPE_EXPORT EGLBoolean eglQueryContext(EGLDisplay handle, EGLContext context, EGLint name,
                                           EGLint* value) {
    return enter(handle, [&](Display& display) {
        answer(value, display.find<EglContext>(context)->query(name));
    });
}

GOLDPIPE_EXPORT EGLBoolean eglMakeCurrent(EGLDisplay handle, EGLSurface draw, EGLSurface read,
                                          EGLContext context) {
    return enter([&] {
        std::shared_ptr<Display> display = Driver::instance().find_if_initialized(handle);
        // A context can still be released after eglTerminate.
        if (context == EGL_NO_CONTEXT && draw == EGL_NO_SURFACE && read == EGL_NO_SURFACE) {
            return ThreadState::get().unbind();
        }
        require(display != nullptr, EGL_NOT_INITIALIZED);
        Binding wanted{display->find_unless_null<EglContext>(context),
                       display->find_unless_null<Surface>(draw),
                       display->find_unless_null<Surface>(read)};
        display.reset();
        require(wanted.context && !wanted.draw == !wanted.read, EGL_BAD_MATCH);
        ThreadState::get().bind(wanted);
    });
}

GOLDPIPE_EXPORT EGLBoolean eglReleaseThread() {
    return enter([] { ThreadState::get().release(); });
}

GOLDPIPE_EXPORT EGLContext eglGetCurrentContext() {
    return enter([] { return pointer_to(ThreadState::get().current().context.get()); });
}

GOLDPIPE_EXPORT EGLDisplay eglGetCurrentDisplay() {
    return enter([]() -> EGLDisplay {
        const auto& context = ThreadState::get().current().context;
        return context ? context->display : EGL_NO_DISPLAY;
    });
}

GOLDPIPE_EXPORT EGLSurface eglGetCurrentSurface(EGLint which) {
    return enter([&] {
        require(which == EGL_DRAW || which == EGL_READ, EGL_BAD_PARAMETER);
        const Binding& current = ThreadState::get().current();
        return pointer_to((which == EGL_DRAW ? current.draw : current.read).get());
    });
}

GOLDPIPE_EXPORT EGLBoolean eglWaitClient() {
    return enter([] {
        const Binding& current = ThreadState::get().current();
        if (!current.context) return;
        guest::api::Finish(current.context->gl);
    });
}

GOLDPIPE_EXPORT EGLBoolean eglWaitGL() {
    return eglWaitClient();
}

GOLDPIPE_EXPORT EGLBoolean eglWaitNative(EGLint engine) {
    return enter([&] {
        const auto& [context, draw, read] = ThreadState::get().current();
        if (!context) return;
        require(engine == EGL_CORE_NATIVE_ENGINE, EGL_BAD_PARAMETER);
        const auto display = Driver::instance().find_if_initialized(context->display);
        if (display && display->windows() != nullptr) display->windows()->finish();
        if (draw) draw->take_native_drawing();
        if (read != draw) read->take_native_drawing();
    });
}
