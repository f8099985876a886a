#include "host_decoder/egl/dma_buf.h"

#include <drm_fourcc.h>

namespace goldpipe::host {
namespace {

struct PlaneNames {
    EGLAttrib file;
    EGLAttrib offset;
    EGLAttrib pitch;
    EGLAttrib modifier_low;
    EGLAttrib modifier_high;
};

/// An RGB picture has further planes where the GPU compresses it.
constexpr std::array<PlaneNames, 4> kPlanes{{
    {EGL_DMA_BUF_PLANE0_FD_EXT, EGL_DMA_BUF_PLANE0_OFFSET_EXT, EGL_DMA_BUF_PLANE0_PITCH_EXT,
     EGL_DMA_BUF_PLANE0_MODIFIER_LO_EXT, EGL_DMA_BUF_PLANE0_MODIFIER_HI_EXT},
    {EGL_DMA_BUF_PLANE1_FD_EXT, EGL_DMA_BUF_PLANE1_OFFSET_EXT, EGL_DMA_BUF_PLANE1_PITCH_EXT,
     EGL_DMA_BUF_PLANE1_MODIFIER_LO_EXT, EGL_DMA_BUF_PLANE1_MODIFIER_HI_EXT},
    {EGL_DMA_BUF_PLANE2_FD_EXT, EGL_DMA_BUF_PLANE2_OFFSET_EXT, EGL_DMA_BUF_PLANE2_PITCH_EXT,
     EGL_DMA_BUF_PLANE2_MODIFIER_LO_EXT, EGL_DMA_BUF_PLANE2_MODIFIER_HI_EXT},
    {EGL_DMA_BUF_PLANE3_FD_EXT, EGL_DMA_BUF_PLANE3_OFFSET_EXT, EGL_DMA_BUF_PLANE3_PITCH_EXT,
     EGL_DMA_BUF_PLANE3_MODIFIER_LO_EXT, EGL_DMA_BUF_PLANE3_MODIFIER_HI_EXT},
}};

}  // namespace

DmaBuf export_dma_buf(EGLDisplay display, const Picture& picture) {
    int format = 0;
    int count = 0;
    std::array<EGLuint64KHR, kPlanes.size()> modifiers{};
    std::array<int, kPlanes.size()> files{-1, -1, -1, -1};
    std::array<EGLint, kPlanes.size()> pitches{};
    std::array<EGLint, kPlanes.size()> offsets{};
    checked(extension<PFNEGLEXPORTDMABUFIMAGEQUERYMESAPROC>("eglExportDMABUFImageQueryMESA")(
        display, picture.image.get(), &format, &count, modifiers.data()));
    checked(extension<PFNEGLEXPORTDMABUFIMAGEMESAPROC>("eglExportDMABUFImageMESA")(
        display, picture.image.get(), files.data(), pitches.data(), offsets.data()));

    DmaBuf buffer{{},
                  {EGL_WIDTH, picture.extent.width, EGL_HEIGHT, picture.extent.height,
                   EGL_LINUX_DRM_FOURCC_EXT, format}};
    std::vector<EGLAttrib>& list = buffer.description;
    for (int i = 0; i < std::min<int>(count, kPlanes.size()); ++i) {
        // A plane with no file of its own is in that of the one before.
        if (files[i] >= 0 || i == 0) buffer.files.emplace_back(files[i]);
        const auto& [file, offset, pitch, modifier_low, modifier_high] = kPlanes[i];
        list.insert(list.end(),
                    {file, buffer.files.back().get(), offset, offsets[i], pitch, pitches[i]});
        if (modifiers[0] == DRM_FORMAT_MOD_INVALID) continue;
        list.insert(list.end(), {modifier_low, static_cast<EGLint>(modifiers[0]), modifier_high,
                                 static_cast<EGLint>(modifiers[0] >> 32)});
    }
    list.push_back(EGL_NONE);
    return buffer;
}

Image import_dma_buf(EGLDisplay display, const DmaBuf& buffer) {
    return {display, eglCreateImage(display, EGL_NO_CONTEXT, EGL_LINUX_DMA_BUF_EXT, nullptr,
                                    buffer.description.data())};
}

}  // namespace goldpipe::host
