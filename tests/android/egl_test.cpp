// EGL's Android platform and extensions.

#include "tests/android/window_canvas.h"
#include "tests/support/shaders.h"
#include "transport/guest/fence.h"

namespace goldpipe::test {
namespace {

int only_connects(ANativeWindow* /*window*/, int operation, ...) {
    return operation == NATIVE_WINDOW_API_CONNECT ? 0 : -ENODEV;
}

class AndroidEgl : public testing::Test {
protected:
    /// Without waiting for its fence: a lock must still see the finished frame.
    window::Frame acquire() {
        const window::Frame frame = consumer->acquire().value();
        EXPECT_EQ(::close(frame.fence), 0);
        return frame;
    }

    static EGLImage image_of(const Buffer& buffer, std::vector<EGLAttrib> attributes = {}) {
        attributes.push_back(EGL_NONE);
        return eglCreateImage(eglGetCurrentDisplay(), EGL_NO_CONTEXT, EGL_NATIVE_BUFFER_ANDROID,
                              buffer.get(), attributes.data());
    }

    static GLuint texture_of(GLenum target, EGLImage image) {
        const GLuint texture = generate(glGenTextures);
        glBindTexture(target, texture);
        extension<PFNGLEGLIMAGETARGETTEXTURE2DOESPROC>("glEGLImageTargetTexture2DOES")(target,
                                                                                       image);
        EXPECT_TRUE(eglDestroyImage(eglGetCurrentDisplay(), image));
        return texture;
    }

    std::unique_ptr<window::Consumer> consumer =
        window::createWindow({16, 8, HAL_PIXEL_FORMAT_RGB_888, kCpu});
    ANativeWindow* window = consumer->window();
};

TEST_F(AndroidEgl, QueuesUprightFramesInEachConfigsFormat) {
    const std::vector<std::pair<int, Attributes>> configs{
        {HAL_PIXEL_FORMAT_RGBA_8888, {}},
        {HAL_PIXEL_FORMAT_RGBA_8888,
         {EGL_SAMPLES, 4, EGL_RECORDABLE_ANDROID, 1, EGL_FRAMEBUFFER_TARGET_ANDROID, 1}},
        {HAL_PIXEL_FORMAT_RGBX_8888, {EGL_ALPHA_SIZE, 0}},
        {HAL_PIXEL_FORMAT_RGB_565, {EGL_RED_SIZE, 5, EGL_ALPHA_SIZE, 0}},
        {HAL_PIXEL_FORMAT_RGBA_1010102, {EGL_RED_SIZE, 10, EGL_ALPHA_SIZE, 2}},
        {HAL_PIXEL_FORMAT_RGBA_FP16,
         {EGL_RED_SIZE, 16, EGL_ALPHA_SIZE, 16, EGL_COLOR_COMPONENT_TYPE_EXT,
          EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT}}};
    for (const auto& [format, wanted] : configs) {
        EGLint count = 0;
        eglChooseConfig(android_display(), terminated(wanted).data(), nullptr, 0, &count);
        if (count == 0 && is_on_other_driver()) continue;
        const WindowCanvas canvas(window, wanted);
        clear_to(kBlue);
        fill(0, 7, 1, 1, kRed);
        ASSERT_TRUE(canvas.swap());
        const window::Frame frame = acquire();
        ASSERT_EQ(frame.buffer->format, format);
        void* bits = nullptr;
        ASSERT_EQ(
            gralloc_module().lock(&gralloc_module(), frame.buffer->handle, kCpu, 0, 0, 2, 1, &bits),
            0);
        std::vector<std::uint8_t> expected = encode(format, kRed);
        for (const std::uint8_t byte : encode(format, kBlue)) expected.push_back(byte);
        EXPECT_EQ(std::vector(static_cast<std::uint8_t*>(bits),
                              static_cast<std::uint8_t*>(bits) + expected.size()),
                  expected)
            << format;
        gralloc_module().unlock(&gralloc_module(), frame.buffer->handle);
        consumer->release(frame.buffer, -1);
    }
}

TEST_F(AndroidEgl, KeepsTheEncodedValuesOfAnSrgbSurface) {
    const WindowCanvas canvas(window, {}, {EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_SRGB});
    clear_to({55, 55, 55, 255});
    canvas.swap();
    EXPECT_TRUE(is_near(pixel_of(*acquire().buffer, 0, 0), {128, 128, 128, 255}, 1));
}

TEST_F(AndroidEgl, AnSrgbSurfaceIsAnOrdinaryFramebufferZero) {
    const WindowCanvas canvas(window, {EGL_DEPTH_SIZE, 24},
                              {EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_SRGB});
    GLint encoding = 0;
    glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, GL_BACK,
                                          GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING, &encoding);
    EXPECT_EQ(encoding, GL_SRGB);
    const GLuint texture = make_texture(1, 1, nullptr);
    const GLuint other = make_framebuffer(texture);
    glDeleteFramebuffers(1, &other);
    EXPECT_EQ(integer(GL_READ_BUFFER), GL_BACK);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    EXPECT_EQ(glGetError(), GL_INVALID_OPERATION);

    clear_to({55, 55, 55, 255});
    glDrawBuffers(1, std::array<GLenum, 1>{GL_NONE}.data());
    clear_to(kRed);
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, 0, 0);
    // What was drawn outlasts a turn of another context's.
    const Canvas second({.config = {EGL_DEPTH_SIZE, 24}}, android_display());
    eglMakeCurrent(canvas.display, canvas.surface, canvas.surface, second.context);
    fill(0, 7, 1, 1, kBlue);
    canvas.make_current();
    canvas.swap();
    const window::Frame frame = acquire();
    EXPECT_EQ(pixel_of(*frame.buffer, 0, 0), kBlue);
    EXPECT_TRUE(is_near(pixel_of(*frame.buffer, 1, 0), {128, 128, 128, 255}, 1));
    EXPECT_EQ(integer(GL_DRAW_BUFFER0), GL_NONE);
    EXPECT_EQ(glGetError(), GL_NO_ERROR);
}

TEST_F(AndroidEgl, AcceptsAWindowThatTheLoaderHasConnectedAndLeavesItSo) {
    ASSERT_EQ(window->perform(window, NATIVE_WINDOW_API_CONNECT, NATIVE_WINDOW_API_EGL), 0);
    EXPECT_TRUE(WindowCanvas(window).swap());
    EXPECT_EQ(window->perform(window, NATIVE_WINDOW_API_DISCONNECT, NATIVE_WINDOW_API_EGL), 0);
}

TEST_F(AndroidEgl, DrawsOnAProgramsOwnWindowFromTheDefaultDisplay) {
    static Buffer buffer;
    static int queued;
    buffer = filled(kBlank, {8, 8}, GRALLOC_USAGE_HW_RENDER);
    queued = 0;
    ANativeWindow own{
        .common =
            {ANDROID_NATIVE_WINDOW_MAGIC, sizeof(ANativeWindow), {}, [](auto*) {}, [](auto*) {}},
        .setSwapInterval = [](ANativeWindow*, int) { return 0; },
        .query = [](const ANativeWindow*, int, int*) { return -EINVAL; },
        .perform = only_connects,
        .dequeueBuffer = [](ANativeWindow*, ANativeWindowBuffer** next,
                            int* fence) { return *next = buffer.get(), *fence = -1, 0; },
        .queueBuffer = [](ANativeWindow*, ANativeWindowBuffer*,
                          int fence) { return ++queued, ::close(fence); },
        .cancelBuffer = [](ANativeWindow*, ANativeWindowBuffer*, int) { return 0; }};

    EGLDisplay display = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    ASSERT_TRUE(eglInitialize(display, nullptr, nullptr));
    const Canvas canvas({.config = {EGL_SURFACE_TYPE, EGL_WINDOW_BIT | EGL_PBUFFER_BIT}}, display);
    EGLSurface surface = eglCreateWindowSurface(
        display, canvas.config, reinterpret_cast<EGLNativeWindowType>(&own), nullptr);
    ASSERT_TRUE(eglMakeCurrent(display, surface, surface, canvas.context));
    clear_to(kGreen);
    EXPECT_TRUE(eglSwapBuffers(display, surface));
    EXPECT_EQ(queued, 1);
    EXPECT_EQ(pixel_of(*buffer, 7, 7), kGreen);
    eglDestroySurface(display, surface);
    buffer.reset();
}

TEST_F(AndroidEgl, RefusesWhatIsNotAWindowOrABuffer) {
    const Canvas canvas({}, android_display());
    std::array<int, 64> other{};
    for (void* const pointer : {static_cast<void*>(other.data()), reinterpret_cast<void*>(8)}) {
        EXPECT_EQ(eglCreatePlatformWindowSurface(canvas.display, canvas.config, pointer, nullptr),
                  EGL_NO_SURFACE);
        EXPECT_EQ(eglGetError(), EGL_BAD_NATIVE_WINDOW);
        EXPECT_EQ(
            eglCreateImage(canvas.display, nullptr, EGL_NATIVE_BUFFER_ANDROID, pointer, nullptr),
            EGL_NO_IMAGE);
        EXPECT_EQ(eglGetError(), EGL_BAD_PARAMETER);
    }
}

TEST_F(AndroidEgl, FollowsAResizeAndPassesOnTheTime) {
    const WindowCanvas canvas(window);
    consumer->resize(30, 20);
    glViewport(0, 0, 30, 20);
    clear_to(kGreen);
    extension<PFNEGLPRESENTATIONTIMEANDROIDPROC>("eglPresentationTimeANDROID")(
        canvas.display, canvas.surface, 1234);
    canvas.swap();
    const window::Frame frame = acquire();
    EXPECT_EQ(frame.timestamp, 1234);
    EXPECT_EQ(pixel_of(*frame.buffer, 29, 19), kGreen);
    canvas.swap();
    EXPECT_EQ(acquire().timestamp, NATIVE_WINDOW_TIMESTAMP_AUTO);
}

TEST_F(AndroidEgl, KeepsEveryBufferWholeThroughPartialUpdates) {
    const WindowCanvas canvas(window);
    clear_to(kBlue);
    canvas.swap();
    window::Frame shown = acquire();
    for (int x = 0; x < 12; ++x) {
        const std::array<EGLint, 4> damage{x, 1, 1, 1};
        fill(x, 1, 1, 1, kRed);
        extension<PFNEGLSWAPBUFFERSWITHDAMAGEKHRPROC>("eglSwapBuffersWithDamageKHR")(
            canvas.display, canvas.surface, damage.data(), 1);
        consumer->release(std::exchange(shown, acquire()).buffer, -1);
        EXPECT_EQ(std::bit_cast<Rect>(shown.damage), (Rect{x, 6, x + 1, 7}));
        for (int each = 0; each < 16; ++each)
            ASSERT_EQ(pixel_of(*shown.buffer, each, 6), each <= x ? kRed : kBlue) << x;
    }
}

TEST_F(AndroidEgl, SwapsWithoutWaitingForAReleaseFenceAndDropsFramesAtIntervalZero) {
    window->perform(window, NATIVE_WINDOW_SET_BUFFER_COUNT, std::size_t{2});
    const WindowCanvas canvas(window);
    Fence reading;
    std::optional<FenceTrigger> trigger(reading);
    canvas.swap();
    consumer->release(acquire().buffer, reading.duplicate());
    eglSwapInterval(canvas.display, 0);
    for (const Pixel colour : {kRed, kBlue, kGreen}) {
        clear_to(colour);
        ASSERT_TRUE(canvas.swap());
    }
    const window::Frame frame = consumer->acquire().value();
    const Fence drawn{Descriptor(frame.fence)};
    EXPECT_FALSE(consumer->acquire());
    EXPECT_FALSE(drawn.wait(std::chrono::milliseconds(30)));
    trigger.reset();
    EXPECT_EQ(pixel_of(*frame.buffer, 0, 0), kGreen);
}

TEST_F(AndroidEgl, SamplesYuvInItsColourSpaceAndRange) {
    const Canvas canvas({}, android_display());
    use_program(kCoverShader, R"(#version 300 es
        #extension GL_OES_EGL_image_external_essl3 : require
        precision highp float; uniform samplerExternalOES picture; in vec2 uv; out vec4 colour;
        void main() { colour = texture(picture, uv); })");
    constexpr Pixel kYuv{120, 100, 170};
    for (const int format : kYuvFormats) {
        for (const auto& [space, red, blue] : {std::tuple(EGL_ITU_REC601_EXT, 0.299, 0.114),
                                               std::tuple(EGL_ITU_REC709_EXT, 0.2126, 0.0722),
                                               std::tuple(EGL_ITU_REC2020_EXT, 0.2627, 0.0593)}) {
            for (const int range : {EGL_YUV_NARROW_RANGE_EXT, EGL_YUV_FULL_RANGE_EXT}) {
                const Buffer buffer = painted(format, {6, 4}, [&](int, int) { return kYuv; });
                texture_of(GL_TEXTURE_EXTERNAL_OES,
                           image_of(buffer, {EGL_YUV_COLOR_SPACE_HINT_EXT, space,
                                             EGL_SAMPLE_RANGE_HINT_EXT, range}));
                glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
                EXPECT_TRUE(is_near(pixel_at(8, 8),
                                    yuv_to_rgb(kYuv, red, blue, range == EGL_YUV_FULL_RANGE_EXT),
                                    1))
                    << format;
            }
        }
    }
}

TEST_F(AndroidEgl, SharesABufferBetweenGlAndTheCpuBothWays) {
    const Canvas canvas({}, android_display());
    const Buffer buffer = filled(kRed, {8, 8}, GRALLOC_USAGE_HW_RENDER);
    make_framebuffer(texture_of(GL_TEXTURE_2D, image_of(buffer)));
    EXPECT_EQ(pixel_at(0, 0), kRed);
    for (const Pixel colour : {kGreen, kBlank, kBlue}) {
        clear_to(colour);
        glFlush();
        EXPECT_EQ(pixel_of(*buffer, 1, 1), colour);
    }
}

TEST_F(AndroidEgl, MakesAndTakesNativeFences) {
    const Canvas canvas({}, android_display());
    const auto duplicate =
        extension<PFNEGLDUPNATIVEFENCEFDANDROIDPROC>("eglDupNativeFenceFDANDROID");
    Fence gate;
    std::optional<FenceTrigger> trigger(gate);
    const std::array<EGLAttrib, 3> from_fd{EGL_SYNC_NATIVE_FENCE_FD_ANDROID, gate.duplicate(),
                                           EGL_NONE};
    EGLSync taken = eglCreateSync(canvas.display, EGL_SYNC_NATIVE_FENCE_ANDROID, from_fd.data());
    EGLAttrib condition = 0;
    eglGetSyncAttrib(canvas.display, taken, EGL_SYNC_CONDITION, &condition);
    EXPECT_EQ(condition, EGL_SYNC_NATIVE_FENCE_SIGNALED_ANDROID);

    ASSERT_TRUE(eglWaitSync(canvas.display, taken, 0));
    EGLSync made = eglCreateSync(canvas.display, EGL_SYNC_NATIVE_FENCE_ANDROID, nullptr);
    const Descriptor descriptor(duplicate(canvas.display, made));
    EXPECT_EQ(eglClientWaitSync(canvas.display, made, 0, 20'000'000), EGL_TIMEOUT_EXPIRED);
    trigger.reset();
    EXPECT_EQ(sync_wait(descriptor.get(), -1), 0);
    EXPECT_EQ(eglClientWaitSync(canvas.display, taken, 0, 0), EGL_CONDITION_SATISFIED);
    EXPECT_TRUE(eglDestroySync(canvas.display, made) && eglDestroySync(canvas.display, taken));
    EXPECT_EQ(duplicate(canvas.display, made), EGL_NO_NATIVE_FENCE_FD_ANDROID);
}

}  // namespace
}  // namespace goldpipe::test
