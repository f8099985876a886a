// EGLImages, made from GL textures and renderbuffers.
#include "guest_encoder/egl/egl_context.h"
#include "guest_encoder/egl/entry.h"

using namespace goldpipe;
using namespace goldpipe::guest::egl;

namespace {

class Image : public HostObject {
public:
    static constexpr EGLint kBadHandle = EGL_BAD_PARAMETER;

    Image(const EglContext& context, EGLenum target, EGLClientBuffer source,
          const Attributes& attributes) {
        create(Op::kCreateImage, context.handle(), target, guest::number_of(source),
               wire::Bytes(std::span(attributes)));
        context.gl.group->is_on_timeline = true;
    }
};

template <typename Value>
EGLImage create_image(EGLDisplay handle, EGLContext context, EGLenum target, EGLClientBuffer source,
                      const Value* list) {
    return enter(handle, [&](Display& display) {
        const std::shared_ptr<EglContext> owner = display.find_unless_null<EglContext>(context);
        require(wire::is_image_target(target), EGL_BAD_PARAMETER);
        require(owner != nullptr, EGL_BAD_CONTEXT);
        return display.add(std::make_shared<Image>(*owner, target, source, read_attributes(list)));
    });
}

}  // namespace

GOLDPIPE_EXPORT EGLImage eglCreateImage(EGLDisplay handle, EGLContext context, EGLenum target,
                                        EGLClientBuffer source, const EGLAttrib* list) {
    return create_image(handle, context, target, source, list);
}

GOLDPIPE_EXPORT EGLImage eglCreateImageKHR(EGLDisplay handle, EGLContext context, EGLenum target,
                                           EGLClientBuffer source, const EGLint* list) {
    return create_image(handle, context, target, source, list);
}

GOLDPIPE_EXPORT EGLBoolean eglDestroyImage(EGLDisplay handle, EGLImage image) {
    return enter(handle, [&](Display& display) { display.destroy<Image>(image); });
}

GOLDPIPE_EXPORT EGLBoolean eglDestroyImageKHR(EGLDisplay handle, EGLImage image) {
    return eglDestroyImage(handle, image);
}
