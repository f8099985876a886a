// Runs inside a VM: GBM, dma-bufs and KMS, as a compositor uses them.
#include <drm_fourcc.h>
#include <fcntl.h>
#include <gbm.h>
#include <gmock/gmock.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <xf86drmMode.h>

#include <cstring>
#include <map>

#include "tests/support/canvas.h"
#include "tests/support/shaders.h"
#include "transport/pipe/socket.h"

namespace goldpipe::test {
namespace {

constexpr int kSide = 16;
constexpr Pixel kOrange{255, 128, 0, 255};

using BufferObject = std::unique_ptr<gbm_bo, decltype(&gbm_bo_destroy)>;

class Gbm : public testing::Test {
protected:
    Gbm() {
        EXPECT_TRUE(eglInitialize(display, nullptr, nullptr));
        canvas.emplace(CanvasOptions{}, display);
    }
    ~Gbm() override {
        canvas.reset();
        eglTerminate(display);
        gbm_device_destroy(device);
    }

    [[nodiscard]] BufferObject create(std::uint32_t format, int width = kSide,
                                      int height = kSide) const {
        return {
            gbm_bo_create(device, width, height, format, GBM_BO_USE_RENDERING | GBM_BO_USE_SCANOUT),
            gbm_bo_destroy};
    }

    /// A later attribute overrides an earlier one.
    [[nodiscard]] EGLImage import(gbm_bo* buffer, const Attributes& overrides = {}) const {
        const Descriptor file(gbm_bo_get_fd(buffer));
        std::vector<EGLAttrib> attributes{EGL_WIDTH,
                                          gbm_bo_get_width(buffer),
                                          EGL_HEIGHT,
                                          gbm_bo_get_height(buffer),
                                          EGL_LINUX_DRM_FOURCC_EXT,
                                          gbm_bo_get_format(buffer),
                                          EGL_DMA_BUF_PLANE0_FD_EXT,
                                          file.get(),
                                          EGL_DMA_BUF_PLANE0_OFFSET_EXT,
                                          0,
                                          EGL_DMA_BUF_PLANE0_PITCH_EXT,
                                          gbm_bo_get_stride(buffer)};
        attributes.insert(attributes.end(), overrides.begin(), overrides.end());
        attributes.push_back(EGL_NONE);
        return eglCreateImage(display, EGL_NO_CONTEXT, EGL_LINUX_DMA_BUF_EXT, nullptr,
                              attributes.data());
    }

    /// It is left bound.
    static GLuint texture_of(EGLImage image) {
        const GLuint texture = make_texture(1, 1, nullptr);
        extension<PFNGLEGLIMAGETARGETTEXTURE2DOESPROC>("glEGLImageTargetTexture2DOES")(
            GL_TEXTURE_2D, image);
        return texture;
    }

    static std::uint32_t first_word_of(gbm_bo* buffer) {
        std::uint32_t stride = 0;
        std::uint32_t word = 0;
        void* mapping = nullptr;
        std::memcpy(&word, gbm_bo_map(buffer, 0, 0, 2, 1, GBM_BO_TRANSFER_READ, &stride, &mapping),
                    sizeof(word));
        gbm_bo_unmap(buffer, mapping);
        return word;
    }

    const Descriptor card{::open("/dev/dri/card0", O_RDWR | O_CLOEXEC)};
    gbm_device* const device = gbm_create_device(card.get());
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_GBM_KHR, device, nullptr);
    std::optional<Canvas> canvas;
};

TEST_F(Gbm, ItsDeviceNamesTheGuestsNodes) {
    EGLAttrib found = 0;
    ASSERT_TRUE(extension<PFNEGLQUERYDISPLAYATTRIBEXTPROC>("eglQueryDisplayAttribEXT")(
        display, EGL_DEVICE_EXT, &found));
    const auto query = extension<PFNEGLQUERYDEVICESTRINGEXTPROC>("eglQueryDeviceStringEXT");
    auto* const egl_device = reinterpret_cast<EGLDeviceEXT>(found);
    EXPECT_STREQ(query(egl_device, EGL_DRM_DEVICE_FILE_EXT), "/dev/dri/card0");
    EXPECT_STREQ(query(egl_device, EGL_DRM_RENDER_NODE_FILE_EXT), "/dev/dri/renderD128");
    EXPECT_THAT(reinterpret_cast<const char*>(glGetString(GL_RENDERER)),
                testing::StartsWith("goldpipe"));
}

TEST_F(Gbm, WhatGlDrawsHasEachFormatsLayoutForTheCpu) {
    struct Layout {
        std::uint32_t format, mask, word;
    };
    for (const auto [format, mask, word] : {Layout{DRM_FORMAT_ARGB8888, ~0U, 0xffff8000},
                                            {DRM_FORMAT_XRGB8888, 0xffffff, 0xff8000},
                                            {DRM_FORMAT_ABGR8888, ~0U, 0xff0080ff},
                                            {DRM_FORMAT_XBGR8888, 0xffffff, 0x0080ff},
                                            {DRM_FORMAT_RGB565, 0xffff, 0xfc00}}) {
        const BufferObject buffer = create(format);
        ASSERT_NE(buffer, nullptr);
        make_framebuffer(texture_of(import(buffer.get())));
        clear_to(kOrange);
        glFlush();
        EXPECT_EQ(first_word_of(buffer.get()) & mask, word) << std::hex << format;
    }
}

TEST_F(Gbm, AnotherProcessDrawsIntoADmaBufAndLeaves) {
    const BufferObject buffer = create(DRM_FORMAT_ARGB8888);
    const pid_t child = ::fork();
    if (child == 0) {
        display = default_display();
        const Canvas own;
        make_framebuffer(texture_of(import(buffer.get())));
        clear_to(kOrange);
        glFlush();
        std::_Exit(glGetError() == GL_NO_ERROR ? 0 : 1);
    }
    int status = -1;
    ::waitpid(child, &status, 0);
    ASSERT_EQ(status, 0);
    texture_of(import(buffer.get()));
    draw_texture();
    EXPECT_EQ(pixel_at(3, 3), kOrange);
}

TEST_F(Gbm, AnotherProcessSeesEachSwapThatHasReturnedThoughItHasNoFence) {
    constexpr int kLarge = 1024;
    const auto ends = make_socket_pair();
    const pid_t child = ::fork();
    if (child == 0) {
        const Canvas own;
        std::map<std::uint32_t, GLuint> framebuffers;
        for (std::uint32_t handle = 0;;) {
            Descriptor file;
            receive_all(ends[1], writable_bytes_of(handle), &file);
            if (handle == 0) std::_Exit(0);
            if (!framebuffers.contains(handle)) {
                const std::array<EGLAttrib, 13> attributes{EGL_WIDTH,
                                                           kLarge,
                                                           EGL_HEIGHT,
                                                           kLarge,
                                                           EGL_LINUX_DRM_FOURCC_EXT,
                                                           DRM_FORMAT_ARGB8888,
                                                           EGL_DMA_BUF_PLANE0_FD_EXT,
                                                           file.get(),
                                                           EGL_DMA_BUF_PLANE0_OFFSET_EXT,
                                                           0,
                                                           EGL_DMA_BUF_PLANE0_PITCH_EXT,
                                                           EGLAttrib{4} * kLarge,
                                                           EGL_NONE};
                framebuffers[handle] = make_framebuffer(texture_of(eglCreateImage(
                    own.display, nullptr, EGL_LINUX_DMA_BUF_EXT, nullptr, attributes.data())));
            }
            glBindFramebuffer(GL_FRAMEBUFFER, framebuffers[handle]);
            send_all(ends[1], bytes_of(pixel_at(1, 1)));
        }
    }

    gbm_surface* const window =
        gbm_surface_create(device, kLarge, kLarge, DRM_FORMAT_ARGB8888, GBM_BO_USE_RENDERING);
    EGLSurface surface = eglCreatePlatformWindowSurface(display, canvas->config, window, nullptr);
    ASSERT_TRUE(eglMakeCurrent(display, surface, surface, canvas->context));
    glViewport(0, 0, kLarge, kLarge);
    for (std::uint8_t frame = 1; frame <= 6; ++frame) {
        const Pixel colour{frame, 0, 0, 255};
        make_texture(1, 1, colour.data());
        draw_texture();
        glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, 20);  // The host is still at it later.
        ASSERT_TRUE(eglSwapBuffers(display, surface));
        gbm_bo* const front = gbm_surface_lock_front_buffer(window);
        send_all(ends[0], bytes_of(gbm_bo_get_handle(front).u32), Descriptor(gbm_bo_get_fd(front)));
        Pixel seen{};
        receive_all(ends[0], writable_bytes_of(seen));
        EXPECT_EQ(seen, colour);
        gbm_surface_release_buffer(window, front);
    }
    send_all(ends[0], bytes_of(0));
    ::waitpid(child, nullptr, 0);
    canvas->make_current();
    eglDestroySurface(display, surface);
    gbm_surface_destroy(window);
}

TEST_F(Gbm, AnExportedImageIsTheSameBufferAndOutlivesTheFirst) {
    BufferObject buffer = create(DRM_FORMAT_ARGB8888);
    const std::vector<std::uint32_t> pixels(kSide * kSide, 0xff123456);
    ASSERT_EQ(gbm_bo_write(buffer.get(), pixels.data(), pixels.size() * 4), 0);
    EGLImage image = import(buffer.get());
    int format = 0;
    int stride = 0;
    int file = -1;
    ASSERT_TRUE(extension<PFNEGLEXPORTDMABUFIMAGEQUERYMESAPROC>("eglExportDMABUFImageQueryMESA")(
        display, image, &format, nullptr, nullptr));
    ASSERT_TRUE(extension<PFNEGLEXPORTDMABUFIMAGEMESAPROC>("eglExportDMABUFImageMESA")(
        display, image, &file, &stride, nullptr));
    const Descriptor owned(file);
    eglDestroyImage(display, image);
    buffer.reset();

    gbm_import_fd_data data{file, kSide, kSide, static_cast<std::uint32_t>(stride),
                            static_cast<std::uint32_t>(format)};
    buffer.reset(gbm_bo_import(device, GBM_BO_IMPORT_FD, &data, 0));
    ASSERT_NE(buffer, nullptr);
    EXPECT_EQ(first_word_of(buffer.get()), 0xff123456);
}

TEST_F(Gbm, ADmaBufThatCannotBeUsedGetsTheExtensionsError) {
    const BufferObject buffer = create(DRM_FORMAT_XRGB8888);
    const Descriptor plain(::memfd_create("plain", MFD_CLOEXEC));
    for (const auto& [overrides, error] : std::vector<std::pair<Attributes, EGLint>>{
             {{EGL_DMA_BUF_PLANE0_FD_EXT, plain.get()}, EGL_BAD_PARAMETER},
             {{EGL_WIDTH, 0}, EGL_BAD_PARAMETER},
             {{EGL_DMA_BUF_PLANE0_MODIFIER_LO_EXT, 0}, EGL_BAD_PARAMETER},
             {{EGL_LINUX_DRM_FOURCC_EXT, DRM_FORMAT_C8}, EGL_BAD_MATCH},
             {{EGL_DMA_BUF_PLANE0_MODIFIER_LO_EXT, 1, EGL_DMA_BUF_PLANE0_MODIFIER_HI_EXT, 1 << 24},
              EGL_BAD_MATCH},
             {{EGL_DMA_BUF_PLANE1_OFFSET_EXT, 0}, EGL_BAD_ATTRIBUTE},
             {{EGL_DMA_BUF_PLANE0_PITCH_EXT, 4}, EGL_BAD_ACCESS}}) {
        EXPECT_EQ(import(buffer.get(), overrides), EGL_NO_IMAGE);
        EXPECT_EQ(eglGetError(), error) << std::hex << overrides[0];
    }
    const std::uint64_t tiled = I915_FORMAT_MOD_X_TILED;
    EXPECT_EQ(gbm_bo_create_with_modifiers(device, 8, 8, DRM_FORMAT_XRGB8888, &tiled, 1), nullptr);
    EXPECT_EQ(errno, EINVAL);
}

TEST_F(Gbm, KmsShowsABufferThatFitsTheModeAndRefusesOneThatDoesNot) {
    const std::unique_ptr<drmModeRes, void (*)(drmModeRes*)> parts(drmModeGetResources(card.get()),
                                                                   drmModeFreeResources);
    const std::unique_ptr<drmModeConnector, void (*)(drmModeConnector*)> connector(
        drmModeGetConnector(card.get(), parts->connectors[0]), drmModeFreeConnector);
    drmModeModeInfo& mode = connector->modes[0];
    EXPECT_EQ(std::pair(+mode.hdisplay, +mode.vdisplay), std::pair(400, 300));
    const auto show = [&](const BufferObject& buffer) {
        std::uint32_t framebuffer = 0;
        EXPECT_EQ(
            drmModeAddFB(card.get(), gbm_bo_get_width(buffer.get()),
                         gbm_bo_get_height(buffer.get()), 24, 32, gbm_bo_get_stride(buffer.get()),
                         gbm_bo_get_handle(buffer.get()).u32, &framebuffer),
            0);
        return drmModeSetCrtc(card.get(), parts->crtcs[0], framebuffer, 0, 0, parts->connectors, 1,
                              &mode);
    };
    EXPECT_EQ(show(create(DRM_FORMAT_XRGB8888, 64, 64)), -ENOSPC);
    EXPECT_EQ(show(create(DRM_FORMAT_XRGB8888, 400, 300)), 0);
}

}  // namespace
}  // namespace goldpipe::test
