#include <gmock/gmock.h>

#include <thread>

#include "tests/loopback/comparison.h"

namespace goldpipe::test {
namespace {

EGLint config_value(EGLDisplay display, EGLConfig config, EGLint name) {
    EGLint value = -1;
    eglGetConfigAttrib(display, config, name, &value);
    return value;
}

std::vector<EGLint> chosen_ids(EGLDisplay display, const Attributes& attributes) {
    std::array<EGLConfig, 256> configs{};
    EGLint count = 0;
    Attributes list{EGL_SURFACE_TYPE, EGL_PBUFFER_BIT};
    list.insert(list.end(), attributes.begin(), attributes.end());
    EXPECT_TRUE(
        eglChooseConfig(display, terminated(list).data(), configs.data(), configs.size(), &count));
    std::vector<EGLint> ids(count);
    for (int i = 0; i < count; ++i) ids[i] = config_value(display, configs[i], EGL_CONFIG_ID);
    return ids;
}

TEST(Egl, ConfigsAreChosenAndSortedAsTheHostDoes) {
    for (const Attributes& attributes : std::vector<Attributes>{
             {},
             {EGL_RED_SIZE, 1},
             {EGL_GREEN_SIZE, 6, EGL_DEPTH_SIZE, 16},
             {EGL_ALPHA_SIZE, 1, EGL_STENCIL_SIZE, 1},
             {EGL_RED_SIZE, EGL_DONT_CARE, EGL_SAMPLES, 2},
             {EGL_CONFORMANT, EGL_OPENGL_ES3_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_ES3_BIT},
             {EGL_CONFIG_ID, 3, EGL_RED_SIZE, 99}}) {
        const std::vector<EGLint> ids = chosen_ids(default_display(), attributes);
        EXPECT_FALSE(ids.empty());
        EXPECT_EQ(ids, chosen_ids(host_display(), attributes))
            << testing::PrintToString(attributes);
    }
}

TEST(Egl, EveryKindOfConfigDraws) {
    for (const Attributes& config :
         std::vector<Attributes>{{EGL_RED_SIZE, 5, EGL_ALPHA_SIZE, 0, EGL_DEPTH_SIZE, 16},
                                 {EGL_RED_SIZE, 10, EGL_ALPHA_SIZE, 2},
                                 {EGL_SAMPLES, 4, EGL_STENCIL_SIZE, 8}}) {
        const Canvas canvas({.config = config});
        clear_to(kGreen);
        EXPECT_EQ(pixel_at(0, 0), kGreen);
    }
    const CanvasOptions halves{.config = {EGL_RED_SIZE, 16, EGL_ALPHA_SIZE, 16,
                                          EGL_COLOR_COMPONENT_TYPE_EXT,
                                          EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT}};
    if (host_lacks(halves)) return;
    const Canvas canvas(halves);
    std::array<GLfloat, 4> colour{0x1p-14f, 0, 0, 1};
    glClearBufferfv(GL_COLOR, 0, colour.data());
    colour = {};
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_FLOAT, colour.data());
    EXPECT_THAT(colour, testing::ElementsAre(0x1p-14f, 0, 0, 1));
}

TEST(Egl, ASurfaceWithNoPixelsCanBeMadeCurrent) {
    const Canvas canvas({.width = 0, .height = 0});
    EGLint width = -1;
    eglQuerySurface(canvas.display, canvas.surface, EGL_WIDTH, &width);
    EXPECT_EQ(width, 0);
    glFinish();
    EXPECT_EQ(glGetError(), GL_NO_ERROR);
}

TEST(Egl, AnSrgbSurfaceEncodes) {
    expect_same_as_host(
        [] {
            clear_to({128, 0, 0, 255});
            EXPECT_NEAR(pixel_at(0, 0)[0], 188, 1);
        },
        {.surface = {EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_SRGB}});
}

TEST(Egl, TheDevicePlatformDraws) {
    EGLDeviceEXT device = nullptr;
    EGLint count = 0;
    extension<PFNEGLQUERYDEVICESEXTPROC>("eglQueryDevicesEXT")(1, &device, &count);
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, device, nullptr);
    ASSERT_TRUE(eglInitialize(display, nullptr, nullptr));
    EXPECT_STREQ(eglQueryString(display, EGL_VENDOR), "goldpipe");
    const Canvas canvas({}, display);
    clear_to(kBlue);
    EXPECT_EQ(pixel_at(0, 0), kBlue);
}

TEST(Egl, DrawAndReadSurfacesCanDiffer) {
    const Canvas source;
    clear_to(kRed);
    const Canvas canvas;
    ASSERT_TRUE(eglMakeCurrent(canvas.display, canvas.surface, source.surface, canvas.context));
    clear_to(kBlue);
    EXPECT_EQ(pixel_at(0, 0), kRed);
    canvas.make_current();
    EXPECT_EQ(pixel_at(0, 0), kBlue);
}

TEST(Egl, CurrentObjectsOutliveTheirDestructionAndTheirDisplays) {
    const Canvas canvas;
    ASSERT_TRUE(eglDestroySurface(canvas.display, canvas.surface));
    ASSERT_TRUE(eglDestroyContext(canvas.display, canvas.context));
    EXPECT_FALSE(eglMakeCurrent(canvas.display, EGL_NO_SURFACE, EGL_NO_SURFACE, canvas.context));
    EXPECT_EQ(eglGetError(), EGL_BAD_CONTEXT);
    ASSERT_TRUE(eglTerminate(canvas.display));
    clear_to(kGreen);
    EXPECT_EQ(pixel_at(0, 0), kGreen);
    EXPECT_TRUE(eglMakeCurrent(canvas.display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT));
}

TEST(Egl, AContextNeedsNeitherAConfigNorASurface) {
    EGLDisplay display = default_display();
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT,
                                          terminated({EGL_CONTEXT_MAJOR_VERSION, 3}).data());
    ASSERT_TRUE(eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context));
    EXPECT_EQ(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_UNDEFINED);

    const Canvas canvas({.width = 5, .height = 7});
    ASSERT_TRUE(eglMakeCurrent(display, canvas.surface, canvas.surface, context));
    std::array<GLint, 4> viewport{};
    glGetIntegerv(GL_VIEWPORT, viewport.data());
    EXPECT_THAT(viewport, testing::ElementsAre(0, 0, 5, 7));
    canvas.release();
    eglDestroyContext(display, context);
}

TEST(Egl, BadArgumentsGetTheirErrors) {
    const Canvas canvas;
    const auto error_of = [](auto result) { return result ? EGL_SUCCESS : eglGetError(); };
    const auto pbuffer = [&](const Attributes& list) {
        return error_of(
            eglCreatePbufferSurface(canvas.display, canvas.config, terminated(list).data()));
    };
    const auto context = [&](const Attributes& list) {
        return error_of(eglCreateContext(canvas.display, canvas.config, EGL_NO_CONTEXT,
                                         terminated(list).data()));
    };
    EXPECT_EQ(pbuffer({EGL_WIDTH, -1}), EGL_BAD_PARAMETER);
    EXPECT_EQ(pbuffer({EGL_WIDTH, 1 << 20, EGL_HEIGHT, 1 << 20}), EGL_BAD_ALLOC);
    EXPECT_EQ(pbuffer({EGL_RED_SIZE, 8}), EGL_BAD_ATTRIBUTE);
    EXPECT_EQ(context({EGL_CONTEXT_MAJOR_VERSION, 9}), EGL_BAD_MATCH);
    EXPECT_EQ(context({EGL_WIDTH, 1}), EGL_BAD_ATTRIBUTE);
    EXPECT_EQ(error_of(eglSwapBuffers(canvas.display, canvas.context)), EGL_BAD_SURFACE);
    EXPECT_EQ(
        error_of(eglMakeCurrent(canvas.display, canvas.surface, EGL_NO_SURFACE, canvas.context)),
        EGL_BAD_MATCH);
    std::thread([&] {
        EXPECT_EQ(error_of(eglMakeCurrent(canvas.display, canvas.surface, canvas.surface,
                                          canvas.context)),
                  EGL_BAD_ACCESS);
    }).join();

    const Canvas other({.config = {EGL_RED_SIZE, 5, EGL_ALPHA_SIZE, 0}});
    EXPECT_EQ(
        error_of(eglMakeCurrent(canvas.display, other.surface, other.surface, canvas.context)),
        EGL_BAD_MATCH);
    clear_to(kRed);
    EXPECT_EQ(pixel_at(0, 0), kRed);
}

TEST(Egl, ContextAttributesReachTheContext) {
    const Canvas robust(
        {.context = {EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT, EGL_TRUE,
                     EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT, EGL_LOSE_CONTEXT_ON_RESET,
                     EGL_CONTEXT_RELEASE_BEHAVIOR_KHR, EGL_CONTEXT_RELEASE_BEHAVIOR_NONE_KHR}});
    EXPECT_EQ(integer(GL_CONTEXT_FLAGS), GL_CONTEXT_FLAG_ROBUST_ACCESS_BIT);
    EXPECT_EQ(integer(GL_RESET_NOTIFICATION_STRATEGY), GL_LOSE_CONTEXT_ON_RESET);
    EXPECT_EQ(integer(GL_CONTEXT_RELEASE_BEHAVIOR_KHR), GL_NONE);
    EXPECT_EQ(glGetGraphicsResetStatus(), GL_NO_ERROR);

    const Canvas unchecked({.context = {EGL_CONTEXT_OPENGL_NO_ERROR_KHR, EGL_TRUE}});
    EXPECT_EQ(integer(GL_CONTEXT_FLAGS), GL_CONTEXT_FLAG_NO_ERROR_BIT_KHR);
    glEnable(GL_TRIANGLES);
    EXPECT_EQ(glGetError(), GL_NO_ERROR);
}

TEST(Egl, APbufferCanBeATexture) {
    const Canvas source(
        {.surface = {EGL_TEXTURE_FORMAT, EGL_TEXTURE_RGBA, EGL_TEXTURE_TARGET, EGL_TEXTURE_2D}});
    clear_to(kBlue);
    glFinish();
    const Canvas canvas;
    make_texture(1, 1, kRed.data());
    ASSERT_TRUE(eglBindTexImage(canvas.display, source.surface, EGL_BACK_BUFFER));
    draw_texture();
    EXPECT_EQ(pixel_at(8, 8), kBlue);
    EXPECT_TRUE(eglReleaseTexImage(canvas.display, source.surface, EGL_BACK_BUFFER));
}

TEST(Egl, AnImageCarriesATextureToAnUnrelatedContext) {
    const Canvas source;
    const auto texture =
        reinterpret_cast<EGLClientBuffer>(std::uintptr_t{make_texture(1, 1, kGreen.data())});
    EGLImage image =
        eglCreateImage(source.display, source.context, EGL_GL_TEXTURE_2D, texture, nullptr);
    ASSERT_NE(image, EGL_NO_IMAGE);
    glFlush();

    std::thread([&] {
        const Canvas canvas;
        make_texture(1, 1, kRed.data());
        const auto adopt =
            extension<PFNGLEGLIMAGETARGETTEXTURE2DOESPROC>("glEGLImageTargetTexture2DOES");
        adopt(GL_TEXTURE_2D, image);
        EXPECT_TRUE(
            extension<PFNEGLDESTROYIMAGEKHRPROC>("eglDestroyImageKHR")(canvas.display, image));
        draw_texture();
        EXPECT_EQ(pixel_at(8, 8), kGreen);
        adopt(GL_TEXTURE_2D, image);
        EXPECT_EQ(glGetError(), GL_INVALID_VALUE);
    }).join();
}

TEST(Egl, AReusableSyncWakesItsWaiters) {
    EGLDisplay display = default_display();
    EGLSync sync = extension<PFNEGLCREATESYNCKHRPROC>("eglCreateSyncKHR")(
        display, EGL_SYNC_REUSABLE_KHR, nullptr);
    const auto signal = extension<PFNEGLSIGNALSYNCKHRPROC>("eglSignalSyncKHR");
    EXPECT_EQ(eglClientWaitSync(display, sync, 0, 1000), EGL_TIMEOUT_EXPIRED);
    std::thread waiter([&] {
        EXPECT_EQ(eglClientWaitSync(display, sync, 0, EGL_FOREVER), EGL_CONDITION_SATISFIED);
    });
    signal(display, sync, EGL_SIGNALED);
    waiter.join();

    signal(display, sync, EGL_UNSIGNALED);
    EGLAttrib status = 0;
    eglGetSyncAttrib(display, sync, EGL_SYNC_STATUS, &status);
    EXPECT_EQ(status, EGL_UNSIGNALED);
    EXPECT_TRUE(eglDestroySync(display, sync));
}

}  // namespace
}  // namespace goldpipe::test
