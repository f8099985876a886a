// What a program does to its own process: it gives up rights, closes descriptors, ends threads and
// keeps to one CPU.
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <seccomp.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include <atomic>
#include <cstring>
#include <thread>

#include "tests/life/cases.h"
#include "tests/life/windows.h"
#include "tests/support/shaders.h"

namespace goldpipe::test {
namespace {

void draw_on_new_canvas(Pixel colour) {
    const Canvas canvas;
    expect_to_draw(colour);
}

void draw_on_new_thread(Pixel colour) {
    on_new_thread([colour] { draw_on_new_canvas(colour); }).get();
}

// Rights given up

/// In every thread, the driver's own among them.
void forbid(std::initializer_list<int> calls, std::uint32_t action) {
    const std::unique_ptr<void, void (*)(void*)> filter(seccomp_init(SCMP_ACT_ALLOW),
                                                        seccomp_release);
    ASSERT_EQ(seccomp_attr_set(filter.get(), SCMP_FLTATR_CTL_TSYNC, 1), 0);
    for (const int call : calls) ASSERT_EQ(seccomp_rule_add(filter.get(), action, call, 0), 0);
    ASSERT_EQ(seccomp_load(filter.get()), 0);
}

void refuse_sockets() {
    forbid({SCMP_SYS(socket), SCMP_SYS(connect)}, SCMP_ACT_ERRNO(EPERM));
    ASSERT_EQ(::socket(AF_UNIX, SOCK_STREAM, 0), -1);
}

/// Chromium's sandbox ends a process even for a socket's options.
void die_on_sockets() {
    forbid({SCMP_SYS(socket), SCMP_SYS(connect), SCMP_SYS(getsockopt), SCMP_SYS(setsockopt)},
           SCMP_ACT_KILL_PROCESS);
}

void refuse_files_and_sockets() {
    refuse_sockets();
    forbid({SCMP_SYS(open), SCMP_SYS(openat), SCMP_SYS(openat2)}, SCMP_ACT_ERRNO(EPERM));
    ASSERT_EQ(::open("/dev/null", O_RDONLY), -1);
}

void clear_environment() {
    ASSERT_EQ(::clearenv(), 0);
}

void become_nobody() {
    constexpr uid_t kNobody = 65534;
    ASSERT_EQ(::setuid(kNobody), 0);
}

constexpr std::array<Action<>, 4> kLosses{{{"SocketsRefused", refuse_sockets},
                                           {"SocketsFatal", die_on_sockets},
                                           {"Clearenv", clear_environment},
                                           {"Setuid", become_nobody}}};

class Rights : public testing::TestWithParam<Action<>> {
protected:
    void SetUp() override {
        if (GetParam().run == become_nobody && ::geteuid() != 0) GTEST_SKIP() << "it takes root";
    }

    static void give_up() {
        skip_leak_check();
        GetParam().run();
    }

    static void expect_new_window_to_draw(const Platform& platform) {
        const Studio studio(platform.connect());
        give_up();
        const Easel easel = studio.open(200);
        for (const Pixel colour : {kRed, kBlue, kGreen}) {
            expect_to_draw(colour);
            expect_to_show(*studio.desktop, easel, 200, colour);
        }
    }
};

class HeadlessProgram : public Rights {};
class WindowedProgram : public Rights {};

TEST_P(HeadlessProgram, MakesItsFirstContextsOnNewThreads) {
    default_display();
    give_up();
    std::vector<std::future<void>> threads;
    for (const Pixel colour : {kRed, kGreen, kBlue}) {
        threads.push_back(on_new_thread([colour] { draw_on_new_canvas(colour); }));
    }
    for (std::future<void>& thread : threads) thread.get();
    draw_on_new_canvas(kWhite);
}

TEST_P(HeadlessProgram, SharesATextureAndAFenceWithANewThread) {
    const Canvas canvas;
    give_up();
    const GLuint texture = make_texture(1, 1, kGreen.data());
    EGLSync fence = eglCreateSync(canvas.display, EGL_SYNC_FENCE, nullptr);
    glFlush();
    on_new_thread([&] {
        const Canvas second({.shared_with = canvas.context});
        EXPECT_EQ(eglClientWaitSync(canvas.display, fence, 0, EGL_FOREVER),
                  EGL_CONDITION_SATISFIED);
        make_framebuffer(texture);
        EXPECT_EQ(pixel_at(0, 0), kGreen);
    }).get();
    expect_to_draw(kBlue);
}

TEST_P(WindowedProgram, OpensAnXlibWindowAndSwaps) {
    expect_new_window_to_draw(kXlib);
}

TEST_P(WindowedProgram, OpensAnXcbWindowAndSwaps) {
    expect_new_window_to_draw(kXcb);
}

TEST_P(WindowedProgram, OpensAWaylandWindowAndSwaps) {
    expect_new_window_to_draw(kWayland);
}

TEST_P(WindowedProgram, ResizesItsWaylandWindow) {
    if (!is_second_part()) {
        const ScratchFolder folder;
        ASSERT_TRUE(run_second_part({own_run({"--screenshot", folder / "last.png"})}));
        EXPECT_EQ(count_of(kGreen, read_png(folder / "last.png")), 300 * 300);
        return;
    }
    const Studio studio(kWayland.connect());
    const Easel easel = studio.open(200);
    clear_to(kRed);
    expect_to_show(*studio.desktop, easel, 200, kRed);
    give_up();
    studio.desktop->resize(300);
    glViewport(0, 0, 300, 300);
    for (const Pixel colour : {kBlue, kWhite, kGreen}) {
        expect_to_draw(colour);
        expect_to_show(*studio.desktop, easel, 300, colour);
    }
}

INSTANTIATE_TEST_SUITE_P(Rights, HeadlessProgram, testing::ValuesIn(kLosses), ByName());
INSTANTIATE_TEST_SUITE_P(Rights, WindowedProgram, testing::ValuesIn(kLosses), ByName());
INSTANTIATE_TEST_SUITE_P(RightsToFiles, HeadlessProgram,
                         testing::Values(Action<>{"OpenRefused", refuse_files_and_sockets}),
                         ByName());

// Descriptors

/// Closes it for as long as it lives, and then puts it back so that failures can be printed.
class ClosedStream {
public:
    explicit ClosedStream(int number) : number_(number) { ::close(number); }
    ClosedStream(const ClosedStream&) = delete;
    ClosedStream& operator=(const ClosedStream&) = delete;
    ~ClosedStream() {
        ::dup2(number_ == STDERR_FILENO ? STDOUT_FILENO : STDERR_FILENO, number_);
        EXPECT_EQ(taken_by_, "") << "descriptor " << number_ << " was taken";
    }

    /// Prints as a careless program would, and notes what the descriptor leads to.
    void print() {
        std::error_code is_closed;
        const std::string file =
            std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(number_), is_closed);
        if (!is_closed) taken_by_ = file;
        ::dprintf(number_, "This line is not a command for the renderer.\n");
    }

private:
    int number_;
    std::string taken_by_;
};

class StandardStream : public testing::TestWithParam<int> {
protected:
    static void expect_window_to_leave_it_closed(const Platform& platform) {
        std::unique_ptr<Desktop> desktop = platform.connect();
        ClosedStream stream(GetParam());
        const Studio studio(std::move(desktop));
        const Easel easel = studio.open(64);
        for (const Pixel colour : {kRed, kGreen, kBlue}) {
            stream.print();
            clear_to(colour);
            expect_to_show(*studio.desktop, easel, 64, colour);
        }
        stream.print();
    }
};

TEST_P(StandardStream, StaysClosedInAProgramThatStartsWithoutIt) {
    if (!is_second_part()) {
        ASSERT_TRUE(run_second_part({.prepare = [number = GetParam()] { ::close(number); }}));
        return;
    }
    ASSERT_EQ(::fcntl(GetParam(), F_GETFD), -1);
    ClosedStream stream(GetParam());
    const Canvas canvas;
    stream.print();
    expect_to_draw(kRed);
    on_new_thread([&] {
        const Canvas second;
        const EGLenum kind =
            settings().is_host_driver ? EGL_SYNC_FENCE : EGL_SYNC_NATIVE_FENCE_ANDROID;
        EGLSync fence = eglCreateSync(second.display, kind, nullptr);
        glFlush();
        stream.print();
        expect_to_draw(kGreen);
        EXPECT_TRUE(eglDestroySync(second.display, fence));
    }).get();
    stream.print();
    expect_to_draw(kBlue);
}

TEST_P(StandardStream, StaysClosedUnderAnXlibWindow) {
    expect_window_to_leave_it_closed(kXlib);
}

TEST_P(StandardStream, StaysClosedUnderAWaylandWindow) {
    expect_window_to_leave_it_closed(kWayland);
}

INSTANTIATE_TEST_SUITE_P(Descriptors, StandardStream, testing::Range(0, 3));

/// The parameter is how many files take the numbers that have been freed.
class Closefrom : public testing::TestWithParam<int> {
protected:
    static void draw_and_terminate(Pixel colour) {
        draw_on_new_canvas(colour);
        draw_on_new_thread(colour);
        EXPECT_TRUE(eglTerminate(default_display()));
        EXPECT_TRUE(eglReleaseThread());
    }
};

TEST_P(Closefrom, AfterEglTerminateLeavesEglWorkingAndNewFilesUntouched) {
    draw_and_terminate(kRed);
    for (const Pixel colour : {kGreen, kBlue}) {
        ::closefrom(3);
        std::vector<std::pair<int, std::string>> files;
        for (int i = 0; i < GetParam(); ++i) {
            const auto& [file, text] =
                files.emplace_back(::memfd_create("own", 0), "file " + std::to_string(i));
            ASSERT_EQ(::pwrite(file, text.data(), text.size(), 0), text.size());
        }
        draw_and_terminate(colour);
        for (const auto& [file, text] : files) {
            ASSERT_EQ(::lseek(file, 0, SEEK_CUR), 0) << text << " was closed, read or written";
            EXPECT_EQ(read_file("/proc/self/fd/" + std::to_string(file)), text);
        }
    }
}

INSTANTIATE_TEST_SUITE_P(Descriptors, Closefrom, testing::Values(0, 8, 64),
                         testing::PrintToStringParamName());

// A thread's end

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

// One CPU

constexpr std::size_t kKiB = 1024;
constexpr std::size_t kMiB = 1024 * kKiB;

void keep_to_one_cpu() {
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(::sched_getcpu(), &one);
    if (::sched_setaffinity(0, sizeof(one), &one) != 0) std::abort();
}

/// Its cases run in a second part, which shares one CPU with a goldpipe and a renderer of its own.
class OneCpu : public testing::Test {
protected:
    static bool has_run_pinned() {
        if (is_second_part()) return false;
        EXPECT_TRUE(run_second_part({.prefix = own_run(), .prepare = keep_to_one_cpu}));
        return true;
    }

    /// Each upload has other bytes at its two ends.
    void upload(std::size_t size) {
        bytes_.front() = bytes_[size - 1] = ++mark_;
        glBufferData(GL_ARRAY_BUFFER, size, bytes_.data(), GL_STREAM_DRAW);
    }

    void expect_last_upload(std::size_t size) const {
        const void* const mapped = glMapBufferRange(GL_ARRAY_BUFFER, 0, size, GL_MAP_READ_BIT);
        ASSERT_NE(mapped, nullptr);
        EXPECT_EQ(std::memcmp(mapped, bytes_.data(), size), 0) << size << " bytes";
        glUnmapBuffer(GL_ARRAY_BUFFER);
    }

private:
    std::vector<std::uint8_t> bytes_ = std::vector<std::uint8_t>(4 * kMiB, 0x5a);
    std::uint8_t mark_ = 0;
};

TEST_F(OneCpu, SixtyUploadsOfAlmostTwoMebibytesPass) {
    if (has_run_pinned()) return;
    const Canvas canvas;
    make_buffer(GL_ARRAY_BUFFER, 0, nullptr);
    for (int i = 0; i < 60; ++i) upload(2 * kMiB - 20);
    expect_last_upload(2 * kMiB - 20);
    expect_to_draw(kGreen);
}

TEST_F(OneCpu, MessagesAroundTwoMebibytesPassAtEveryFillOfTheRing) {
    if (has_run_pinned()) return;
    const Canvas canvas;
    make_buffer(GL_ARRAY_BUFFER, 0, nullptr);
    for (const std::size_t fill : {std::size_t{1}, 200 * kKiB, 600 * kKiB, kMiB, 1900 * kKiB}) {
        for (const int excess : {-1048576, -4096, -64, -40, -32, -24, -20, -16, -1, 0, 1, 4096}) {
            // The check of the round before has emptied the ring.
            upload(fill);
            for (int i = 0; i < 3; ++i) upload(2 * kMiB + excess);
            expect_last_upload(2 * kMiB + excess);
        }
    }
    expect_to_draw(kGreen);
}

TEST_F(OneCpu, ACaptureOfOneMebibyteUploadsReplays) {
    if (settings().is_host_driver) GTEST_SKIP() << "only the pipe is recorded";
    if (is_second_part()) {
        const Studio studio(kWayland.connect());
        const Easel easel = studio.open(200);
        make_buffer(GL_ARRAY_BUFFER, 0, nullptr);
        for (int i = 0; i < 40; ++i) upload(kMiB);
        const std::vector<Pixel> picture(kMiB / sizeof(Pixel), kGreen);
        for (int i = 0; i < 8; ++i) make_texture(512, 512, picture.data());
        draw_texture();
        expect_to_show(*studio.desktop, easel, 200, kGreen);
        return;
    }
    const ScratchFolder folder;
    ASSERT_TRUE(run_second_part({own_run({"--record", folder / "capture"})}));
    const Words replay{GOLDPIPE_COMMAND, "replay",       folder / "capture",
                       "--headless",     "--screenshot", folder / "last.png"};
    ASSERT_TRUE(has_succeeded(Process(replay, keep_to_one_cpu).finish()));
    EXPECT_EQ(count_of(kGreen, read_png(folder / "last.png")), 200 * 200);
}

}  // namespace
}  // namespace goldpipe::test
