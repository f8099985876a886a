// A wait holds up only what depends on it, and what is shared is seen once it has been waited for.
#include <fcntl.h>
#include <unistd.h>

#include <atomic>
#include <cstring>
#include <latch>
#include <thread>

#include "tests/life/cases.h"
#include "tests/life/windows.h"
#include "tests/support/waiting.h"

namespace goldpipe::test {
namespace {

/// Long enough for another thread to reach its wait. If it has not, a case is weaker but not wrong.
constexpr std::chrono::milliseconds kHeadStart{30};

// Waits that block others

/// A native fence that the test signals itself. Any descriptor that can be polled will do as one.
class Gate {
public:
    /// Makes the current context wait for it.
    Gate() {
        std::array<int, 2> ends{};
        EXPECT_EQ(::pipe2(ends.data(), O_CLOEXEC), 0);
        trigger_ = Descriptor(ends[1]);
        const std::array<EGLAttrib, 3> from{EGL_SYNC_NATIVE_FENCE_FD_ANDROID, ends[0], EGL_NONE};
        sync = eglCreateSync(eglGetCurrentDisplay(), EGL_SYNC_NATIVE_FENCE_ANDROID, from.data());
        EXPECT_TRUE(eglWaitSync(eglGetCurrentDisplay(), sync, 0));
    }

    void open() const { EXPECT_EQ(::write(trigger_.get(), "", 1), 1); }

    EGLSync sync;

private:
    Descriptor trigger_;
};

EGLContext make_context(const Canvas& like, EGLContext shared_with) {
    return eglCreateContext(like.display, like.config, shared_with,
                            terminated({EGL_CONTEXT_MAJOR_VERSION, 3}).data());
}

/// A context whose green clear is held behind a gate, and objects that were made before it waited.
struct Scene {
    Scene() {
        const auto texture = static_cast<std::uintptr_t>(make_texture(1, 1, kBlue.data()));
        image = eglCreateImage(display, unrelated.context, EGL_GL_TEXTURE_2D,
                               reinterpret_cast<EGLClientBuffer>(texture), nullptr);
        glFinish();
        unrelated.release();
    }

    void start_waiting() {
        waiting.make_current();
        gate = std::make_unique<Gate>();
        clear_to(kGreen);
        behind = eglCreateSync(display, EGL_SYNC_FENCE, nullptr);
        glFlush();
    }

    EGLDisplay display = default_display();
    Canvas waiting;
    EGLContext sibling = make_context(waiting, waiting.context);
    Canvas unrelated;
    EGLImage image = EGL_NO_IMAGE;  ///< Of a blue texture of the unrelated context.
    std::unique_ptr<Gate> gate;
    EGLSync behind = EGL_NO_SYNC;  ///< It follows the clear.
};

using SceneAction = Action<Scene&>;

constexpr std::array<SceneAction, 10> kBystanders{{
    {"DrawingInAnUnrelatedContext",
     [](Scene& scene) {
         scene.unrelated.make_current();
         expect_to_draw(kBlue);
         glFinish();
         scene.unrelated.release();
     }},
    {"DrawingInANewContext",
     [](Scene&) {
         const Canvas canvas;
         expect_to_draw(kBlue);
     }},
    {"AnUnrelatedFence",
     [](Scene& scene) {
         scene.unrelated.make_current();
         EGLSync fence = eglCreateSync(scene.display, EGL_SYNC_NATIVE_FENCE_ANDROID, nullptr);
         EXPECT_EQ(
             eglClientWaitSync(scene.display, fence, EGL_SYNC_FLUSH_COMMANDS_BIT, EGL_FOREVER),
             EGL_CONDITION_SATISFIED);
         scene.unrelated.release();
     }},
    {"CreateContext",
     [](Scene& scene) { EXPECT_NE(make_context(scene.waiting, EGL_NO_CONTEXT), EGL_NO_CONTEXT); }},
    {"CreateSharedContext",
     [](Scene& scene) {
         EXPECT_NE(make_context(scene.waiting, scene.waiting.context), EGL_NO_CONTEXT);
     }},
    {"CreatePbufferSurface",
     [](Scene& scene) {
         const Attributes size = terminated({EGL_WIDTH, 8, EGL_HEIGHT, 8});
         EXPECT_NE(eglCreatePbufferSurface(scene.display, scene.waiting.config, size.data()),
                   EGL_NO_SURFACE);
     }},
    {"DestroyingUnrelatedObjects",
     [](Scene& scene) {
         EXPECT_TRUE(eglDestroyImage(scene.display, scene.image));
         EXPECT_TRUE(eglDestroySurface(scene.display, std::exchange(scene.unrelated.surface, {})));
         EXPECT_TRUE(eglDestroyContext(scene.display, std::exchange(scene.unrelated.context, {})));
     }},
    {"DestroyingASharedContext",
     [](Scene& scene) { EXPECT_TRUE(eglDestroyContext(scene.display, scene.sibling)); }},
    {"DestroyingTheFences",
     [](Scene& scene) {
         EXPECT_TRUE(eglDestroySync(scene.display, scene.gate->sync));
         EXPECT_TRUE(eglDestroySync(scene.display, scene.behind));
     }},
    {"PollingAFenceBehindIt",
     [](Scene& scene) {
         EXPECT_EQ(eglClientWaitSync(scene.display, scene.behind, 0, 0), EGL_TIMEOUT_EXPIRED);
         EXPECT_EQ(eglClientWaitSync(scene.display, scene.behind, EGL_SYNC_FLUSH_COMMANDS_BIT, 0),
                   EGL_TIMEOUT_EXPIRED);
         EGLAttrib status = 0;
         EXPECT_TRUE(eglGetSyncAttrib(scene.display, scene.behind, EGL_SYNC_STATUS, &status));
         EXPECT_EQ(status, EGL_UNSIGNALED);
     }},
}};

class GoldpipeOnly : public testing::Test {
protected:
    void SetUp() override {
        if (settings().is_host_driver) GTEST_SKIP() << "it takes EGL's Android extensions";
    }
};

class NativeFence : public GoldpipeOnly, public testing::WithParamInterface<SceneAction> {};

TEST_P(NativeFence, DoesNotHoldUpAnotherThread) {
    Scene scene;
    scene.start_waiting();
    on_new_thread([&] {
        GetParam().run(scene);
        scene.gate->open();
    }).get();
    EXPECT_EQ(pixel_at(0, 0), kGreen);
}

TEST_P(NativeFence, DoesNotHoldUpAnotherThreadWhileItsOwnIsInACall) {
    Scene scene;
    scene.start_waiting();
    std::atomic<bool> is_open = false;
    std::future<void> bystander = on_new_thread([&] {
        std::this_thread::sleep_for(kHeadStart);
        GetParam().run(scene);
        is_open = true;
        scene.gate->open();
    });
    EXPECT_EQ(pixel_at(0, 0), kGreen);
    EXPECT_TRUE(is_open) << "the context did not wait for the fence";
    bystander.get();
}

TEST_P(NativeFence, DoesNotHoldUpItsOwnThread) {
    Scene scene;
    scene.start_waiting();
    GetParam().run(scene);
    scene.gate->open();
    scene.waiting.make_current();
    EXPECT_EQ(pixel_at(0, 0), kGreen);
}

INSTANTIATE_TEST_SUITE_P(Fences, NativeFence, testing::ValuesIn(kBystanders), ByName());

using Fences = GoldpipeOnly;

TEST_F(Fences, AWaitingContextAndItsSurfaceAreDestroyedAtOnceAndLastWhileCurrent) {
    Scene scene;
    scene.start_waiting();
    on_new_thread([&] {
        EXPECT_TRUE(eglDestroySurface(scene.display, scene.waiting.surface));
        EXPECT_TRUE(eglDestroyContext(scene.display, scene.waiting.context));
        scene.gate->open();
    }).get();
    EXPECT_EQ(pixel_at(0, 0), kGreen);
}

TEST_F(Fences, AThreadInEglClientWaitSyncHoldsUpNoOther) {
    Scene scene;
    scene.start_waiting();
    std::future<void> bystander = on_new_thread([&] {
        std::this_thread::sleep_for(kHeadStart);
        const Canvas canvas;
        expect_to_draw(kBlue);
        scene.gate->open();
    });
    EXPECT_EQ(eglClientWaitSync(scene.display, scene.behind, 0, EGL_FOREVER),
              EGL_CONDITION_SATISFIED);
    EXPECT_EQ(pixel_at(0, 0), kGreen);
    bystander.get();
}

TEST_F(Fences, TwoUnrelatedContextsGoOnInTheOrderOfTheirSignals) {
    Scene scene;
    scene.start_waiting();
    on_new_thread([&] {
        scene.unrelated.make_current();
        const Gate later;
        clear_to(kBlue);
        later.open();
        EXPECT_EQ(pixel_at(0, 0), kBlue);
        scene.unrelated.release();
    }).get();
    EXPECT_EQ(eglClientWaitSync(scene.display, scene.behind, 0, 0), EGL_TIMEOUT_EXPIRED);
    scene.gate->open();
    EXPECT_EQ(pixel_at(0, 0), kGreen);
}

/// A thread swaps on an ANativeWindow whose consumer takes nothing, until no buffer is free.
class FullWindow : public GoldpipeOnly {
protected:
    static void expect_to_return(void (*call)(const Easel&)) {
        const Studio studio(kAndroid.connect());
        const Easel easel = studio.open(32);
        eglMakeCurrent(easel.display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
        std::atomic<int> swaps = 0;
        std::atomic<bool> should_stop = false;
        std::future<void> swapper = on_new_thread([&] {
            eglMakeCurrent(easel.display, easel.surface, easel.surface, easel.context);
            do {
                clear_to(kGreen);
                ++swaps;
            } while (easel.swap() && !should_stop);
            eglReleaseThread();
        });
        wait_until([&] { return swaps >= 2; });
        for (int seen = 0; std::exchange(seen, swaps) != swaps;) {
            std::this_thread::sleep_for(5 * kHeadStart);
        }
        const auto has_ended = [&] {
            return swapper.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
        };
        EXPECT_FALSE(has_ended()) << "the swap did not wait for a buffer";

        call(easel);
        should_stop = true;
        std::vector<Pixel> shown;
        wait_until([&] {
            shown = studio.desktop->shown().value_or(shown);
            return has_ended();
        });
        swapper.get();
        // A window that EGL has left may drop the frames that it still held.
        EXPECT_EQ(count_of(kGreen, shown), shown.size());
        const Canvas canvas({}, studio.display);
        expect_to_draw(kBlue);
    }
};

TEST_F(FullWindow, DoesNotHoldUpEglDestroySurface) {
    expect_to_return(
        [](const Easel& easel) { EXPECT_TRUE(eglDestroySurface(easel.display, easel.surface)); });
}

TEST_F(FullWindow, DoesNotHoldUpEglQuerySurface) {
    expect_to_return([](const Easel& easel) { EXPECT_EQ(easel.size(), std::pair(32, 32)); });
}

TEST_F(FullWindow, DoesNotHoldUpANewContext) {
    expect_to_return([](const Easel& easel) {
        const Canvas canvas({.shared_with = easel.context}, easel.display);
        expect_to_draw(kRed);
    });
}

// Shared buffers

using Row = std::array<Pixel, 4>;

constexpr Row kGreenRow{kGreen, kGreen, kGreen, kGreen};
constexpr Row kBlueRow{kBlue, kBlue, kBlue, kBlue};
constexpr GLintptr kOtherRange = 128;

Row mapped_row(GLintptr offset) {
    Row row{};
    const void* const mapped =
        glMapBufferRange(GL_COPY_WRITE_BUFFER, offset, sizeof(row), GL_MAP_READ_BIT);
    if (mapped != nullptr) std::memcpy(row.data(), mapped, sizeof(row));
    EXPECT_TRUE(glUnmapBuffer(GL_COPY_WRITE_BUFFER));
    return row;
}

using BufferAction = Action<GLuint>;

/// Each has the GPU put a green row at the start of the buffer.
constexpr std::array<BufferAction, 2> kWriters{{
    {"CopyBufferSubData",
     [](GLuint) {
         make_buffer(GL_COPY_READ_BUFFER, sizeof(Row), kGreenRow.data());
         glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, 0, 0, sizeof(Row));
     }},
    {"ReadPixels",
     [](GLuint buffer) {
         clear_to(kGreen);
         glBindBuffer(GL_PIXEL_PACK_BUFFER, buffer);
         glReadPixels(0, 0, kGreenRow.size(), 1, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
     }},
}};

/// Each maps the other range, and leaves it blue.
constexpr std::array<Action<>, 2> kMappers{{
    {"MappedToRead", [] { EXPECT_EQ(mapped_row(kOtherRange), kBlueRow); }},
    {"MappedToWrite",
     [] {
         void* const mapped =
             glMapBufferRange(GL_COPY_WRITE_BUFFER, kOtherRange, sizeof(Row), GL_MAP_WRITE_BIT);
         ASSERT_NE(mapped, nullptr);
         std::memcpy(mapped, kBlueRow.data(), sizeof(Row));
         EXPECT_TRUE(glUnmapBuffer(GL_COPY_WRITE_BUFFER));
     }},
}};

class SharedBuffer : public testing::TestWithParam<std::tuple<BufferAction, Action<>>> {};

TEST_P(SharedBuffer, KeepsAnUnflushedWriteWhileAnotherContextMapsAnotherRange) {
    const Canvas first;
    const std::vector<Pixel> blue(64, kBlue);
    const GLuint buffer =
        make_buffer(GL_COPY_WRITE_BUFFER, sizeof(Pixel) * blue.size(), blue.data());
    glFinish();

    // The other context has a thread of its own, since a change of context would flush.
    std::latch is_ready(1);
    std::latch has_written(1);
    std::future<void> other = on_new_thread([&] {
        const Canvas second({.shared_with = first.context});
        glBindBuffer(GL_COPY_WRITE_BUFFER, buffer);
        is_ready.count_down();
        has_written.wait();
        std::get<1>(GetParam()).run();
        glFinish();
    });
    is_ready.wait();
    std::get<0>(GetParam()).run(buffer);
    has_written.count_down();
    other.get();

    GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    EXPECT_NE(glClientWaitSync(fence, GL_SYNC_FLUSH_COMMANDS_BIT, GL_TIMEOUT_IGNORED),
              GL_WAIT_FAILED);
    glDeleteSync(fence);
    glBindBuffer(GL_COPY_WRITE_BUFFER, buffer);
    EXPECT_EQ(mapped_row(0), kGreenRow);
    EXPECT_EQ(mapped_row(kOtherRange), kBlueRow);
}

INSTANTIATE_TEST_SUITE_P(Buffers, SharedBuffer,
                         testing::Combine(testing::ValuesIn(kWriters), testing::ValuesIn(kMappers)),
                         ByName());

}  // namespace
}  // namespace goldpipe::test
