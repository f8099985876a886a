// The renderer on a GPU that may run late: nobody sees unfinished work, and nobody waits for it.
#include <gtest/gtest.h>

#include "goldpipe/composer.h"
#include "tests/android/window_canvas.h"
#include "tests/drivers/installed_gpu.h"
#include "tests/support/shaders.h"
#include "transport/guest/fence.h"

namespace goldpipe::test {
namespace {

using namespace std::chrono_literals;

const InstalledGpu* the_gpu = nullptr;
Machine* the_machine = nullptr;

class LateGpu : public testing::Test {
protected:
    LateGpu() { gpu->races = 0; }
    ~LateGpu() override { gpu->is_held = gpu->ignores_waits = false; }
    void TearDown() override { EXPECT_EQ(gpu->races, 0); }

    /// Returns once the renderer has passed on all the calls so far.
    static void reach_driver() { glIsTexture(1); }

    static GLuint texture_of(ANativeWindowBuffer* buffer) {
        EGLDisplay display = eglGetCurrentDisplay();
        EGLImage image =
            eglCreateImage(display, nullptr, EGL_NATIVE_BUFFER_ANDROID, buffer, nullptr);
        const GLuint texture = make_texture(1, 1, nullptr);
        extension<PFNGLEGLIMAGETARGETTEXTURE2DOESPROC>("glEGLImageTargetTexture2DOES")(
            GL_TEXTURE_2D, image);
        eglDestroyImage(display, image);
        return texture;
    }

    /// A frame that has been swapped, whatever its fence says.
    window::Frame swap_frame(const WindowCanvas& canvas, Pixel colour) {
        clear_to(colour);
        canvas.swap();
        reach_driver();
        return consumer->acquire().value();
    }

    const InstalledGpu& gpu = *the_gpu;
    const std::unique_ptr<window::Consumer> consumer =
        window::createWindow({8, 8, HAL_PIXEL_FORMAT_RGBA_8888, kCpu | GRALLOC_USAGE_HW_TEXTURE});
};

TEST_F(LateGpu, ASteadyComposedFrameHasNoFinishWaitOrReadback) {
    composer::Client client;
    const composer::Layer drawn = client.createSurface(32, 32);
    const composer::Layer locked = client.createSurface(16, 16);
    client.apply(composer::Transaction().show(drawn).show(locked).setPosition(locked, 64, 0));
    const WindowCanvas canvas(drawn.getSurface());
    const auto show = [&](Pixel colour) {
        clear_to(colour);
        canvas.swap();
        post(locked.getSurface(), kWhite);
        painted(HAL_PIXEL_FORMAT_YV12, {16, 16}, [](int, int) { return kWhite; });
        client.applyAndWait();
    };
    show(kRed);
    gpu->finishes = gpu->stalls = gpu->readbacks = 0;
    const std::uint64_t before = machine().counters().compositions;
    for (int frame = 0; frame < 20; ++frame) show(frame % 2 == 0 ? kBlue : kGreen);
    EXPECT_GE(machine().counters().compositions, before + 20);
    EXPECT_EQ(gpu->finishes, 0);
    EXPECT_EQ(gpu->stalls, 0);
    EXPECT_EQ(gpu->readbacks, 0);
    EXPECT_EQ(machine().screenshot().at(8, 8), kGreen);
    EXPECT_EQ(machine().screenshot().at(70, 8), kWhite);
}

TEST_F(LateGpu, ASwapIsOneCopyEvenFromAMultisampledSurface) {
    for (const int samples : {0, 4}) {
        const WindowCanvas canvas(consumer->window(), {EGL_SAMPLES, samples});
        clear_to(kBlue);
        fill(0, 7, 1, 1, kRed);
        reach_driver();
        gpu->copies = 0;
        canvas.swap();
        const window::Frame frame = consumer->acquire().value();
        EXPECT_EQ(pixel_of(*frame.buffer, 0, 0), kRed);
        EXPECT_EQ(gpu->copies, 1) << samples;
        consumer->release(frame.buffer, frame.fence);
    }
}

TEST_F(LateGpu, AFramesFenceWaitsForTheGpuAndItsStreamDoesNot) {
    const WindowCanvas canvas(consumer->window());
    gpu->is_held = true;
    const window::Frame frame = swap_frame(canvas, kGreen);
    const Fence drawn{Descriptor(frame.fence)};
    EXPECT_FALSE(drawn.wait(50ms));
    gpu->is_held = false;
    EXPECT_TRUE(drawn.wait());
    EXPECT_EQ(pixel_of(*frame.buffer, 1, 1), kGreen);
}

TEST_F(LateGpu, TheFenceOfAnUnlockWaitsForTheUpload) {
    const Buffer buffer = filled(kRed);
    void* bits = nullptr;
    int fence = -1;
    ASSERT_EQ(gralloc_module().lock(&gralloc_module(), buffer->handle, kCpu, 0, 0, 8, 8, &bits), 0);
    gpu->is_held = true;
    ASSERT_EQ(gralloc_module().unlockAsync(&gralloc_module(), buffer->handle, &fence), 0);
    const Fence uploaded{Descriptor(fence)};
    EXPECT_FALSE(uploaded.wait(50ms));
    gpu->is_held = false;
    EXPECT_TRUE(uploaded.wait());
}

TEST_F(LateGpu, ALockAndAnImageFollowAFrameWhoseFenceWasIgnored) {
    const WindowCanvas canvas(consumer->window());
    gpu->is_held = true;
    const window::Frame frame = swap_frame(canvas, kGreen);
    ::close(frame.fence);
    const Canvas other({}, android_display());
    texture_of(frame.buffer);
    draw_texture();
    reach_driver();
    EXPECT_EQ(gpu->races, 0);
    gpu->is_held = false;
    EXPECT_EQ(pixel_at(1, 1), kGreen);
    EXPECT_EQ(pixel_of(*frame.buffer, 1, 1), kGreen);
}

TEST_F(LateGpu, AnImageThatIsAlreadyBoundFollowsALaterFrame) {
    consumer->window()->perform(consumer->window(), NATIVE_WINDOW_SET_BUFFER_COUNT, std::size_t{2});
    const WindowCanvas canvas(consumer->window());
    const Canvas other({}, android_display());
    std::map<ANativeWindowBuffer*, GLuint> textures;
    gpu->is_held = true;
    for (const Pixel colour : {kRed, kGreen, kRed, kBlue}) {
        canvas.make_current();
        const window::Frame frame = swap_frame(canvas, colour);
        other.make_current();
        if (!textures.contains(frame.buffer)) textures[frame.buffer] = texture_of(frame.buffer);
        glBindTexture(GL_TEXTURE_2D, textures[frame.buffer]);
        draw_texture();
        glFlush();
        ::close(frame.fence);
        consumer->release(frame.buffer, -1);
    }
    reach_driver();
    gpu->is_held = false;
    EXPECT_LE(textures.size(), 2);
    EXPECT_EQ(pixel_at(1, 1), kBlue);
}

TEST_F(LateGpu, AFlushIntoABufferThatTheCpuReadsIsNoFinish) {
    const Canvas canvas({}, android_display());
    const Buffer buffer = filled(kRed, {8, 8}, GRALLOC_USAGE_HW_RENDER);
    make_framebuffer(texture_of(buffer.get()));
    gpu->finishes = 0;
    gpu->is_held = true;
    clear_to(kGreen);
    glFlush();
    gpu->is_held = false;
    const pid_t reader = start_child([&] {
        ASSERT_EQ(gralloc_module().registerBuffer(&gralloc_module(), buffer->handle), 0);
        EXPECT_EQ(pixel_of(*buffer, 1, 1), kGreen);
    });
    EXPECT_EQ(status_of_child(reader), 0);
    EXPECT_EQ(gpu->finishes, 0);
}

TEST_F(LateGpu, ASurfaceIsHandedFromOneContextToTheNext) {
    const Canvas first;
    const Canvas second;
    gpu->is_held = true;
    first.make_current();
    clear_to(kGreen);
    eglMakeCurrent(first.display, first.surface, first.surface, second.context);
    fill(0, 0, 1, 1, kRed);
    reach_driver();
    gpu->is_held = false;
    EXPECT_EQ(pixel_at(1, 1), kGreen);
}

/// Which shows that the tests above would notice a missing wait.
TEST_F(LateGpu, AFrameRacesIfTheGpuIgnoresItsWaits) {
    const WindowCanvas canvas(consumer->window());
    gpu->is_held = gpu->ignores_waits = true;
    ::close(swap_frame(canvas, kGreen).fence);
    EXPECT_GT(gpu->races.exchange(0), 0);
}

TEST_F(LateGpu, OrdinaryDrawsAskTheDriverNothing) {
    const Canvas canvas;
    use_colour_program();
    const GLuint vertices = make_buffer(GL_ARRAY_BUFFER, sizeof(kQuad), kQuad.data());
    const GLuint elements = make_buffer(GL_ELEMENT_ARRAY_BUFFER, 4, "\0\1\2\3");
    const std::array arrays{GLuint{0}, generate(glGenVertexArrays), generate(glGenVertexArrays)};
    glVertexAttrib4f(1, 0, 1, 0, 1);
    const auto draw_frame = [&] {
        for (const GLuint array : arrays) {
            glBindVertexArray(array);
            glBindBuffer(GL_ARRAY_BUFFER, vertices);
            glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, elements);
            glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, nullptr);
            glEnableVertexAttribArray(0);
            if (array == arrays[2]) glBindVertexBuffer(0, vertices, 0, 8);
            glDrawElements(GL_TRIANGLE_STRIP, 4, GL_UNSIGNED_BYTE, nullptr);
            glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, 0);
        }
        glBindVertexArray(0);
        glBindBuffer(GL_ARRAY_BUFFER, 0);
        glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, kQuad.data());
        glDrawElements(GL_TRIANGLE_STRIP, 4, GL_UNSIGNED_BYTE, "\0\1\2\3");
        glDisableVertexAttribArray(0);
    };
    const auto queries_in = [&](int frames) {
        gpu->queries = 0;
        for (int frame = 0; frame < frames; ++frame) draw_frame();
        reach_driver();
        return gpu->queries.load();
    };
    queries_in(2);
    EXPECT_EQ(queries_in(50), queries_in(0));
    EXPECT_EQ(pixel_at(1, 1), kGreen);
}

}  // namespace

Machine& machine() {
    return *the_machine;
}

}  // namespace goldpipe::test

int main(int argc, char** argv) try {
    using namespace goldpipe::test;
    testing::InitGoogleTest(&argc, argv);
    const InstalledGpu gpu;
    Machine machine;
    the_gpu = &gpu;
    the_machine = &machine;
    return RUN_ALL_TESTS();
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return EXIT_FAILURE;
}
