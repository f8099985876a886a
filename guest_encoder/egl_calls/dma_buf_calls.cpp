// EGL_EXT_image_dma_buf_import and its modifiers, and EGL_MESA_image_dma_buf_export.
#include <map>

#include "gralloc_goldfish/hardware/status.h"
#include "gralloc_goldfish/window/dma_buffer.h"
#include "guest_encoder/egl_calls/buffer_image.h"
#include "guest_encoder/egl_calls/entry.h"
#include "transport/api/word_list.h"

using namespace goldpipe;
using namespace goldpipe::guest::egl;
using goldpipe::android::DmaBuffer;

namespace {

constexpr std::array kRequired{EGL_WIDTH,
                               EGL_HEIGHT,
                               EGL_LINUX_DRM_FOURCC_EXT,
                               EGL_DMA_BUF_PLANE0_FD_EXT,
                               EGL_DMA_BUF_PLANE0_OFFSET_EXT,
                               EGL_DMA_BUF_PLANE0_PITCH_EXT};
constexpr std::array kOptional{EGL_DMA_BUF_PLANE0_MODIFIER_LO_EXT,
                               EGL_DMA_BUF_PLANE0_MODIFIER_HI_EXT,
                               EGL_IMAGE_PRESERVED,
                               EGL_YUV_COLOR_SPACE_HINT_EXT,
                               EGL_SAMPLE_RANGE_HINT_EXT,
                               EGL_YUV_CHROMA_HORIZONTAL_SITING_HINT_EXT,
                               EGL_YUV_CHROMA_VERTICAL_SITING_HINT_EXT};

bool is_of_a_further_plane(EGLint name) {
    return (name >= EGL_DMA_BUF_PLANE1_FD_EXT && name <= EGL_DMA_BUF_PLANE2_PITCH_EXT) ||
           (name >= EGL_DMA_BUF_PLANE3_FD_EXT && name <= EGL_DMA_BUF_PLANE3_PITCH_EXT) ||
           (name >= EGL_DMA_BUF_PLANE1_MODIFIER_LO_EXT &&
            name <= EGL_DMA_BUF_PLANE3_MODIFIER_HI_EXT);
}

DmaBuffer::Description describe(const Attributes& attributes) {
    std::map<EGLint, EGLint> values;
    for (const auto [name, value] : attributes) {
        require(
            contains(kRequired, name) || contains(kOptional, name) || is_of_a_further_plane(name),
            EGL_BAD_PARAMETER);
        values[name] = value;
    }
    for (const EGLint name : kRequired) require(values.contains(name), EGL_BAD_PARAMETER);
    const bool has_modifier = values.contains(EGL_DMA_BUF_PLANE0_MODIFIER_LO_EXT);
    require(has_modifier == values.contains(EGL_DMA_BUF_PLANE0_MODIFIER_HI_EXT) &&
                std::min(values[EGL_WIDTH], values[EGL_HEIGHT]) > 0,
            EGL_BAD_PARAMETER);
    const auto word = [&](EGLint name) { return static_cast<std::uint32_t>(values[name]); };
    require(android::find_drm_format(word(EGL_LINUX_DRM_FOURCC_EXT)) != nullptr, EGL_BAD_MATCH);
    for (const auto& [name, value] : values)
        require(!is_of_a_further_plane(name), EGL_BAD_ATTRIBUTE);

    return {values[EGL_DMA_BUF_PLANE0_FD_EXT],
            {values[EGL_WIDTH], values[EGL_HEIGHT]},
            word(EGL_LINUX_DRM_FOURCC_EXT),
            values[EGL_DMA_BUF_PLANE0_OFFSET_EXT],
            values[EGL_DMA_BUF_PLANE0_PITCH_EXT],
            has_modifier ? std::uint64_t{word(EGL_DMA_BUF_PLANE0_MODIFIER_HI_EXT)} << 32 |
                               word(EGL_DMA_BUF_PLANE0_MODIFIER_LO_EXT)
                         : DRM_FORMAT_MOD_INVALID};
}

void require_dma_bufs(const Display& display) {
    require(display.has("EGL_EXT_image_dma_buf_import"), EGL_BAD_DISPLAY);
}

/// How many of `total` values a query is to write. With no room it is only told the total.
EGLint count_for(EGLint room, const void* values, EGLint* count, EGLint total) {
    require(room == 0 || (room > 0 && values != nullptr), EGL_BAD_PARAMETER);
    answer(count, room == 0 ? total : std::min(room, total));
    return std::min(room, total);
}

DmaBuffer dma_buffer_of(Display& display, EGLImage handle) {
    require_dma_bufs(display);
    const auto image = std::dynamic_pointer_cast<BufferImage>(display.find<Image>(handle));
    require(image && (image->buffer->usage & android::kDmaBufUsage) != 0, EGL_BAD_MATCH);
    return DmaBuffer::of(image->buffer);
}

}  // namespace

std::shared_ptr<BufferImage> goldpipe::guest::egl::import_dma_buf(const Attributes& attributes) {
    const DmaBuffer::Description description = describe(attributes);
    goldpipe::android::GraphicBuffer buffer;
    switch (
        -goldpipe::android::status_of([&] { buffer = DmaBuffer::import(description).buffer; })) {
    case 0: return std::make_shared<BufferImage>(std::move(buffer), Attributes());
    case EBADF: throw EglError{EGL_BAD_PARAMETER};
    case ENOTSUP:
    case EINVAL: throw EglError{EGL_BAD_MATCH};
    case ERANGE: throw EglError{EGL_BAD_ACCESS};
    default: throw EglError{EGL_BAD_ALLOC};
    }
}

GOLDPIPE_EXPORT EGLBoolean eglQueryDmaBufFormatsEXT(EGLDisplay handle, EGLint room, EGLint* formats,
                                                    EGLint* count) {
    return enter(handle, [&](Display& display) {
        require_dma_bufs(display);
        const EGLint wanted = count_for(room, formats, count, android::kDrmFormats.size());
        for (EGLint i = 0; i < wanted; ++i)
            formats[i] = static_cast<EGLint>(android::kDrmFormats[i].code);
    });
}

GOLDPIPE_EXPORT EGLBoolean eglQueryDmaBufModifiersEXT(EGLDisplay handle, EGLint format, EGLint room,
                                                      EGLuint64KHR* modifiers,
                                                      EGLBoolean* are_external, EGLint* count) {
    return enter(handle, [&](Display& display) {
        require_dma_bufs(display);
        require(android::find_drm_format(static_cast<std::uint32_t>(format)) != nullptr,
                EGL_BAD_PARAMETER);
        const EGLint wanted = count_for(room, modifiers, count, android::kModifiers.size());
        std::copy_n(android::kModifiers.begin(), wanted, modifiers);
        if (are_external != nullptr) std::fill_n(are_external, wanted, EGL_FALSE);
    });
}

GOLDPIPE_EXPORT EGLBoolean eglExportDMABUFImageQueryMESA(EGLDisplay handle, EGLImage image,
                                                         int* format, int* planes,
                                                         EGLuint64KHR* modifiers) {
    return enter(handle, [&](Display& display) {
        const DmaBuffer buffer = dma_buffer_of(display, image);
        if (format != nullptr) *format = static_cast<int>(buffer.format->code);
        if (planes != nullptr) *planes = 1;
        if (modifiers != nullptr) *modifiers = android::kHostModifier;
    });
}

GOLDPIPE_EXPORT EGLBoolean eglExportDMABUFImageMESA(EGLDisplay handle, EGLImage image, int* files,
                                                    EGLint* strides, EGLint* offsets) {
    return enter(handle, [&](Display& display) {
        const DmaBuffer buffer = dma_buffer_of(display, image);
        if (strides != nullptr) *strides = static_cast<EGLint>(buffer.stride());
        if (offsets != nullptr) *offsets = 0;
        if (files == nullptr) return;
        *files = Descriptor::copy_of(buffer.file()).release();
        require(*files >= 0, EGL_BAD_ALLOC);
    });
}
