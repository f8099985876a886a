// The calls of EGL_KHR_debug.
#include "guest_encoder/egl/egl_context.h"
#include "guest_encoder/egl/image.h"
#include "guest_encoder/egl/surface.h"
#include "guest_encoder/egl_calls/entry.h"

using namespace goldpipe;
using namespace goldpipe::guest::egl;

namespace {

EGLenum type_of(const HostObject& object) {
    if (dynamic_cast<const EglContext*>(&object) != nullptr) return EGL_OBJECT_CONTEXT_KHR;
    if (dynamic_cast<const Surface*>(&object) != nullptr) return EGL_OBJECT_SURFACE_KHR;
    return dynamic_cast<const Image*>(&object) != nullptr ? EGL_OBJECT_IMAGE_KHR
                                                          : EGL_OBJECT_SYNC_KHR;
}

void label_object(const Display& display, EGLenum type, EGLObjectKHR pointer, EGLLabelKHR label) {
    std::unique_lock lock(egl_lock);
    const std::shared_ptr<HostObject> object =
        display.look_up(wire::Handle{guest::number_of(pointer)});
    lock.unlock();
    require(object && type_of(*object) == type, EGL_BAD_PARAMETER);
    object->label = label;
}

}  // namespace

GOLDPIPE_EXPORT EGLint eglDebugMessageControlKHR(EGLDEBUGPROCKHR callback, const EGLAttrib* list) {
    enter([&] {
        unsigned types = debug::enabled_types;
        for (const auto [type, is_enabled] : read_attributes(list)) {
            const unsigned bit = debug::bit_of(type);
            require(bit != 0, EGL_BAD_ATTRIBUTE);
            types = is_enabled != 0 ? types | bit : types & ~bit;
        }
        debug::enabled_types = callback != nullptr ? types : debug::kDefaultTypes;
        debug::callback = callback;
    });
    return last_error;
}

GOLDPIPE_EXPORT EGLBoolean eglQueryDebugKHR(EGLint name, EGLAttrib* value) {
    return enter([&] {
        if (name == EGL_DEBUG_CALLBACK_KHR)
            return answer(value, reinterpret_cast<EGLAttrib>(debug::callback.load()));
        require(debug::bit_of(name) != 0, EGL_BAD_ATTRIBUTE);
        answer(value, (debug::enabled_types & debug::bit_of(name)) != 0);
    });
}

GOLDPIPE_EXPORT EGLint eglLabelObjectKHR(EGLDisplay handle, EGLenum type, EGLObjectKHR object,
                                         EGLLabelKHR label) {
    enter([&] {
        if (type == EGL_OBJECT_THREAD_KHR) {
            debug::thread_label = label;
        } else if (type == EGL_OBJECT_DISPLAY_KHR) {
            Driver::instance().find_if_initialized(handle);
            require(object == handle, EGL_BAD_PARAMETER);
            Driver::instance().set_label(handle, label);
        } else {
            label_object(*Driver::instance().find(handle), type, object, label);
        }
    });
    return last_error;
}
