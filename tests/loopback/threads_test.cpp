// Each test keeps one stream busy, so that without ordering the other would overtake it.
#include <barrier>
#include <thread>

#include "tests/loopback/comparison.h"

namespace goldpipe::test {
namespace {

constexpr int kRounds = 20;

void give_the_host_a_backlog() {
    for (int i = 0; i < 20'000; ++i) glHint(GL_GENERATE_MIPMAP_HINT, GL_NICEST);
}

Pixel shade(int round) {
    return {static_cast<std::uint8_t>(round), 9, 9, 255};
}

void on_threads(int count, const std::function<void(int)>& work) {
    std::vector<std::jthread> threads;
    threads.reserve(count);
    for (int i = 0; i < count; ++i) threads.emplace_back(work, i);
}

void upload_shade(GLuint texture, int round) {
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, shade(round).data());
}

void draw_shade(GLuint texture, int round) {
    make_framebuffer(texture);
    clear_to(shade(round));
}

/// One thread fills a texture and calls `publish`. The other calls `acquire` and must see it.
void hand_over(const std::function<void()>& publish, const std::function<void()>& acquire,
               void (*fill)(GLuint, int) = draw_shade) {
    const Canvas first;
    const GLuint texture = make_texture(1, 1, nullptr);
    first.release();
    std::barrier turn(2);
    on_threads(2, [&](int thread) {
        const Canvas canvas({.shared_with = first.context});
        for (int round = 0; round < kRounds; ++round) {
            if (thread == 0) {
                give_the_host_a_backlog();
                fill(texture, round);
                publish();
            }
            turn.arrive_and_wait();
            if (thread == 1) {
                acquire();
                make_framebuffer(texture);
                EXPECT_EQ(pixel_at(0, 0), shade(round));
            }
            turn.arrive_and_wait();
        }
        EXPECT_EQ(glGetError(), GL_NO_ERROR);
    });
}

TEST(Threads, ASurfaceMadeWithNoContextCurrentCanBeUsedOnAnotherThread) {
    const Canvas canvas;
    canvas.release();
    EGLSurface surface = eglCreatePbufferSurface(canvas.display, canvas.config,
                                                 terminated({EGL_WIDTH, 1, EGL_HEIGHT, 1}).data());
    on_threads(1, [&](int) {
        ASSERT_TRUE(eglMakeCurrent(canvas.display, surface, surface, canvas.context));
        clear_to(kGreen);
        EXPECT_EQ(pixel_at(0, 0), kGreen);
        eglReleaseThread();
    });
    EXPECT_TRUE(eglDestroySurface(canvas.display, surface));
}

TEST(Threads, AFlushOrdersOneContextBeforeAnother) {
    hand_over(glFlush, [] {});
}

TEST(Threads, AnUploadIsSeenEvenWithoutAFlush) {
    hand_over([] {}, [] {}, upload_shade);
}

TEST(Threads, AGlFenceOrdersOneContextBeforeAnother) {
    GLsync fence = nullptr;
    hand_over([&] { fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0); },
              [&] {
                  glWaitSync(fence, 0, GL_TIMEOUT_IGNORED);
                  glDeleteSync(fence);
              });
}

TEST(Threads, AnEglFenceOrdersOneContextBeforeAnother) {
    EGLDisplay display = default_display();
    EGLSync fence = nullptr;
    hand_over([&] { fence = eglCreateSync(display, EGL_SYNC_FENCE, nullptr); },
              [&] {
                  EXPECT_TRUE(eglWaitSync(display, fence, 0));
                  EXPECT_EQ(eglClientWaitSync(display, fence, 0, EGL_FOREVER),
                            EGL_CONDITION_SATISFIED);
                  eglDestroySync(display, fence);
              });
}

TEST(Threads, AContextMovesBetweenThreadsWithAllItsCommands) {
    const Canvas canvas;
    canvas.release();
    std::barrier turn(2);
    on_threads(2, [&](int thread) {
        for (int round = 0; round < kRounds; ++round) {
            if (round % 2 == thread) {
                canvas.make_current();
                EXPECT_EQ(pixel_at(0, 0), round == 0 ? kBlank : shade(round - 1));
                give_the_host_a_backlog();
                clear_to(shade(round));
                canvas.release();
            }
            turn.arrive_and_wait();
        }
    });
}

TEST(Threads, AThreadThatExitsLetsGoOfItsContext) {
    const Canvas canvas;
    canvas.release();
    on_threads(1, [&](int) {
        canvas.make_current();
        clear_to(kRed);
    });
    canvas.make_current();
    EXPECT_EQ(pixel_at(0, 0), kRed);
}

TEST(Threads, ManyThreadsInOneShareGroupLoseNoUpdate) {
    constexpr int kThreads = 8;
    const Canvas first;
    const GLuint shared = make_texture(kThreads, 1, nullptr);
    glFlush();
    on_threads(kThreads, [&](int thread) {
        const Canvas canvas({.shared_with = first.context});
        for (int round = 0; round < kRounds; ++round) {
            const GLuint own = make_texture(1, 1, shade(thread).data());
            make_framebuffer(own);
            EXPECT_EQ(pixel_at(0, 0), shade(thread));
            glDeleteTextures(1, &own);
        }
        glBindTexture(GL_TEXTURE_2D, shared);
        glTexSubImage2D(GL_TEXTURE_2D, 0, thread, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE,
                        shade(thread).data());
    });
    make_framebuffer(shared);
    for (int thread = 0; thread < kThreads; ++thread) EXPECT_EQ(pixel_at(thread, 0), shade(thread));
}

TEST(Threads, InitializeAndTerminateMayRace) {
    EGLDisplay display = default_display();
    on_threads(4, [&](int) {
        for (int round = 0; round < 100; ++round) {
            EXPECT_TRUE(eglInitialize(display, nullptr, nullptr));
            EGLConfig config = nullptr;
            EGLint count = 0;
            if (!eglGetConfigs(display, &config, 1, &count) ||
                !eglCreatePbufferSurface(display, config, nullptr)) {
                EXPECT_EQ(eglGetError(), EGL_NOT_INITIALIZED);
            }
            EXPECT_TRUE(eglTerminate(display));
        }
    });
    const Canvas canvas;
    clear_to(kGreen);
    EXPECT_EQ(pixel_at(0, 0), kGreen);
}

}  // namespace
}  // namespace goldpipe::test
