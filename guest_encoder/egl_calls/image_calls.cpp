// EGLImages, made from GL textures and renderbuffers and from gralloc's buffers.
#include "gralloc_goldfish/hardware/gralloc.h"
#include "guest_encoder/android/native_objects.h"
#include "guest_encoder/egl/egl_context.h"
#include "guest_encoder/egl_calls/buffer_image.h"
#include "guest_encoder/egl_calls/entry.h"
#include "transport/api/word_list.h"

using namespace goldpipe;
using namespace goldpipe::guest::egl;

namespace {

constexpr std::array<EGLenum, 3> kBufferTargets{EGL_NATIVE_BUFFER_ANDROID, EGL_NATIVE_PIXMAP_KHR,
                                                EGL_LINUX_DMA_BUF_EXT};

/// From the hints that EGL_EXT_image_dma_buf_import defines. Zero if there are none.
int dataspace_of(const Attributes& attributes) {
    int dataspace = HAL_DATASPACE_UNKNOWN;
    for (const auto [name, value] : attributes) {
        if (name == EGL_YUV_COLOR_SPACE_HINT_EXT) {
            require(value >= EGL_ITU_REC601_EXT && value <= EGL_ITU_REC2020_EXT, EGL_BAD_ATTRIBUTE);
            dataspace |= std::array{HAL_DATASPACE_STANDARD_BT601_625, HAL_DATASPACE_STANDARD_BT709,
                                    HAL_DATASPACE_STANDARD_BT2020}[value - EGL_ITU_REC601_EXT];
        } else if (name == EGL_SAMPLE_RANGE_HINT_EXT) {
            require(value == EGL_YUV_FULL_RANGE_EXT || value == EGL_YUV_NARROW_RANGE_EXT,
                    EGL_BAD_ATTRIBUTE);
            dataspace |= value == EGL_YUV_FULL_RANGE_EXT ? HAL_DATASPACE_RANGE_FULL
                                                         : HAL_DATASPACE_RANGE_LIMITED;
        } else {
            require(name == EGL_IMAGE_PRESERVED, EGL_BAD_PARAMETER);
        }
    }
    return dataspace;
}

/// Of a texture or a renderbuffer.
class GlImage final : public Image {
public:
    GlImage(const EglContext& context, GLenum target, EGLClientBuffer source,
            const Attributes& attributes) {
        for (const wire::Attribute& each : attributes)
            require(contains(wire::kImageAttributes, each.name), EGL_BAD_PARAMETER);
        guest::ShareGroup& group = *context.gl.group;
        // The source may be in commands that are still unsent.
        const auto& current = ThreadState::get().current().context;
        if (current && current->gl.group.get() == &group) current->gl.mark();
        const auto send = [&](guest::Stream& stream) {
            return message::CreateImage(stream, handle(), context.handle(), target,
                                        guest::number_of(source), attributes);
        };
        create(new_home(connect()), send, group.timeline.get());
        shared = {home().timeline, home().connection->timelines->make()};
        group.timeline->share(*shared.picture);
        group.is_shared = true;
    }
};

/// For the targets that take no context.
std::shared_ptr<Image> create_buffer_image(const Display& display, EGLenum target,
                                           EGLClientBuffer source, const Attributes& attributes) {
    if (target == EGL_NATIVE_BUFFER_ANDROID)
        return std::make_shared<BufferImage>(guest::android::buffer_at(source), attributes);
    require(display.has("EGL_EXT_image_dma_buf_import"), EGL_BAD_PARAMETER);
    if (target == EGL_NATIVE_PIXMAP_KHR)
        return std::make_shared<BufferImage>(guest::android::buffer_of_gbm_bo(source), attributes);
    require(source == nullptr, EGL_BAD_PARAMETER);
    return import_dma_buf(attributes);
}

template <typename Value>
EGLImage create_image(EGLDisplay handle, EGLContext context, EGLenum target, EGLClientBuffer source,
                      const Value* list, const char* call = __builtin_FUNCTION()) {
    return enter(
        handle,
        [&](Display& display) {
            const std::shared_ptr<EglContext> owner = display.find_unless_null<EglContext>(context);
            if (contains(kBufferTargets, target)) {
                // Xwayland gives a context with its pixmaps, which Mesa lets by.
                require(owner == nullptr || target == EGL_NATIVE_PIXMAP_KHR,
                        target == EGL_NATIVE_BUFFER_ANDROID ? EGL_BAD_CONTEXT : EGL_BAD_PARAMETER);
                return display.add(
                    create_buffer_image(display, target, source, read_attributes(list)));
            }
            require(wire::is_image_target(target), EGL_BAD_PARAMETER);
            require(owner != nullptr, EGL_BAD_CONTEXT);
            return display.add(
                std::make_shared<GlImage>(*owner, target, source, read_attributes(list)));
        },
        call);
}

}  // namespace

BufferImage::BufferImage(goldpipe::android::GraphicBuffer its_buffer, const Attributes& attributes)
    : buffer(std::move(its_buffer)) {
    namespace gralloc = goldpipe::android;
    gralloc::BufferFacts facts{};
    require(buffer && gralloc::status_of([&] { facts = gralloc::describe(buffer->handle); }) == 0,
            EGL_BAD_PARAMETER);
    if (const int dataspace = dataspace_of(attributes))
        gralloc::set_dataspace(buffer->handle, dataspace);
    create([&](Stream& stream) { return message::CreateBufferImage(stream, handle(), facts.key); });
    shared = {home().timeline, home().connection->timelines->of_buffer(facts.key)};
    // Every dma-buf has both, and after a flush it may be handed on with no fence.
    if ((facts.shape.usage & GRALLOC_USAGE_SW_READ_MASK) != 0 &&
        (facts.shape.usage & GRALLOC_USAGE_HW_RENDER) != 0) {
        cpu_reads_render_targets = true;
    }
}

/// An AHardwareBuffer of ours is an ANativeWindowBuffer.
GOLDPIPE_EXPORT EGLClientBuffer eglGetNativeClientBufferANDROID(const AHardwareBuffer* buffer) {
    return enter([&]() -> EGLClientBuffer {
        const auto found = guest::android::buffer_at(const_cast<AHardwareBuffer*>(buffer));
        require(found != nullptr, EGL_BAD_PARAMETER);
        return found.get();
    });
}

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
