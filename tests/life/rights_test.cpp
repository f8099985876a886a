// A program that gives up rights: to sockets, to files, to its environment or to its user.
#include <fcntl.h>
#include <seccomp.h>
#include <sys/socket.h>
#include <unistd.h>

#include "tests/life/cases.h"
#include "tests/life/windows.h"

namespace goldpipe::test {
namespace {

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

}  // namespace
}  // namespace goldpipe::test
