// Threads that draw while they end, and threads that are cancelled.
#include <pthread.h>

#include <atomic>
#include <thread>

#include "tests/life/cases.h"
#include "tests/life/windows.h"

namespace goldpipe::test {
namespace {

/// A context that draws once more while its thread ends, and is then destroyed.
struct LastWords {
    void say() {
        EXPECT_NO_THROW(expect_to_draw(kGreen));
        canvas->release();
        EXPECT_TRUE(eglDestroyContext(canvas->display, std::exchange(canvas->context, nullptr)));
        canvas.reset();
    }

    void begin() {
        canvas = std::make_unique<Canvas>();
        expect_to_draw(kRed);
    }

    std::unique_ptr<Canvas> canvas;
    pthread_key_t key{};
    int rounds_to_sit_out = 0;
};

void make_key(LastWords& words) {
    ::pthread_key_create(&words.key, [](void* value) {
        auto& self = *static_cast<LastWords*>(value);
        if (self.rounds_to_sit_out-- == 0) return self.say();
        ::pthread_setspecific(self.key, value);
    });
}

void expect_key_destructor_to_draw(LastWords& words, bool makes_key_late) {
    if (!makes_key_late) make_key(words);
    on_new_thread([&] {
        words.begin();
        if (makes_key_late) make_key(words);
        ::pthread_setspecific(words.key, &words);
    }).get();
    EXPECT_EQ(words.canvas, nullptr) << "the destructor did not run";
    draw_on_new_thread(kBlue);
}

TEST(ThreadsEnd, TheDestructorOfAKeyOlderThanTheDriverDraws) {
    LastWords words;
    expect_key_destructor_to_draw(words, false);
}

TEST(ThreadsEnd, TheDestructorOfAKeyNewerThanTheDriverDraws) {
    LastWords words;
    expect_key_destructor_to_draw(words, true);
}

TEST(ThreadsEnd, AKeysDestructorDrawsInItsSecondRound) {
    LastWords words{.rounds_to_sit_out = 1};
    expect_key_destructor_to_draw(words, true);
}

TEST(ThreadsEnd, TheDestructorOfAThreadLocalOlderThanTheContextDraws) {
    LastWords words;
    on_new_thread([&] {
        thread_local const std::unique_ptr<LastWords, void (*)(LastWords*)> guard(
            &words, [](LastWords* each) { each->say(); });
        guard->begin();
    }).get();
    EXPECT_EQ(words.canvas, nullptr) << "the destructor did not run";
}

using CanvasAction = Action<const Canvas&>;

/// Its thread runs `step` until it is cancelled, and notes whether that happened inside a step.
struct Victim {
    static void* run(void* argument) {
        auto& self = *static_cast<Victim*>(argument);
        self.canvas.make_current();
        if (self.cancels_itself) ::pthread_cancel(::pthread_self());
        for (;;) {
            self.is_in_driver = true;
            clear_to(kGreen);
            self.step(self.canvas);
            self.is_in_driver = false;
            ++self.steps;
#ifndef GOLDPIPE_SANITIZED  // ThreadSanitizer loses track of a thread that is cancelled in a sleep.
            ::usleep(1);
#endif
            ::pthread_testcancel();
        }
    }

    void cancel_and_join(int after_steps) {
        canvas.release();
        pthread_t thread{};
        ASSERT_EQ(::pthread_create(&thread, nullptr, run, this), 0);
        if (!cancels_itself) {
            while (steps < after_steps) std::this_thread::yield();
            // Most of its time is spent asleep, where a cancellation would show nothing.
            const int seen = steps;
            while (!is_in_driver && steps == seen) std::this_thread::yield();
            ::pthread_cancel(thread);
        }
        void* result = nullptr;
        ::pthread_join(thread, &result);
        ASSERT_EQ(result, PTHREAD_CANCELED);
    }

    void (*step)(const Canvas&);
    bool cancels_itself = false;
    Canvas canvas{};
    std::atomic<bool> is_in_driver = false;
    std::atomic<int> steps = 0;
};

template <typename Parameter>
class CancellationTest : public testing::TestWithParam<Parameter> {
protected:
    void SetUp() override {
        if (settings().is_host_driver) GTEST_SKIP() << "Mesa's own waits are cancellation points";
    }
};

using Cancellation = CancellationTest<CanvasAction>;

TEST_P(Cancellation, FiftyTimesOverLeavesTheNextThreadDrawing) {
    for (int round = 0; round < 50; ++round) {
        Victim victim{GetParam().run};
        victim.cancel_and_join(1 + round % 5);
        ASSERT_FALSE(victim.is_in_driver) << "it was cancelled inside a call, in round " << round;
    }
    draw_on_new_thread(kBlue);
}

TEST_P(Cancellation, ThatIsPendingTakesEffectOnlyAfterTheCall) {
    Victim victim{GetParam().run, true};
    victim.cancel_and_join(0);
    ASSERT_EQ(victim.steps, 1) << "it was cancelled inside a call";
    draw_on_new_thread(kBlue);
}

constexpr std::array<CanvasAction, 6> kSteps{{
    {"Flush", [](const Canvas&) { glFlush(); }},
    {"Finish", [](const Canvas&) { glFinish(); }},
    {"ReadPixels", [](const Canvas&) { EXPECT_EQ(pixel_at(0, 0), kGreen); }},
    {"SwapBuffers",
     [](const Canvas& canvas) { EXPECT_TRUE(eglSwapBuffers(canvas.display, canvas.surface)); }},
    {"MakeCurrent",
     [](const Canvas& canvas) {
         canvas.release();
         canvas.make_current();
     }},
    {"ClientWaitSync",
     [](const Canvas& canvas) {
         EGLSync fence = eglCreateSync(canvas.display, EGL_SYNC_FENCE, nullptr);
         EXPECT_EQ(
             eglClientWaitSync(canvas.display, fence, EGL_SYNC_FLUSH_COMMANDS_BIT, EGL_FOREVER),
             EGL_CONDITION_SATISFIED);
         eglDestroySync(canvas.display, fence);
     }},
}};
INSTANTIATE_TEST_SUITE_P(ThreadsEnd, Cancellation, testing::ValuesIn(kSteps), ByName());

using WindowCancellation = CancellationTest<Platform>;

TEST_P(WindowCancellation, ThatIsPendingLetsAThreadOpenAWindowAndSwap) {
    struct Job {
        Studio studio;
        void* window = studio.desktop->open_window(64);
        int swaps = 0;
    } job{Studio(GetParam().connect())};
    const auto work = [](void* argument) -> void* {
        auto& own = *static_cast<Job*>(argument);
        ::pthread_cancel(::pthread_self());
        const Easel easel(own.studio.display, own.window);
        for (const Pixel colour : {kRed, kBlue, kRed, kBlue, kGreen}) {
            clear_to(colour);
            own.swaps += pixel_at(1, 1) == colour && easel.swap() ? 1 : 0;
        }
        eglWaitClient();
        eglReleaseThread();
        // Ending by cancellation would show nothing more, and AddressSanitizer cannot follow it.
        ::pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, nullptr);
        return nullptr;
    };
    pthread_t thread{};
    ASSERT_EQ(::pthread_create(&thread, nullptr, work, &job), 0);
    void* result = nullptr;
    ::pthread_join(thread, &result);
    ASSERT_NE(result, PTHREAD_CANCELED) << "it was cancelled inside a call";
    EXPECT_EQ(job.swaps, 5);
    if (const auto shown = job.studio.desktop->shown()) {
        EXPECT_EQ(count_of(kGreen, *shown), 64 * 64);
    }
}

INSTANTIATE_TEST_SUITE_P(ThreadsEnd, WindowCancellation, testing::Values(kXlib, kXcb, kWayland),
                         ByName());

}  // namespace
}  // namespace goldpipe::test
