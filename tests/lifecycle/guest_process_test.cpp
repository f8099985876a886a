// How the driver behaves as a part of somebody else's process. goldpipe is the only vendor here.
#include <dlfcn.h>
#include <fcntl.h>
#include <gmock/gmock.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <csignal>
#include <set>
#include <thread>

#include "tests/support/canvas.h"
#include "tests/support/process.h"
#include "transport/pipe/address.h"

namespace goldpipe::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::MatchesRegex;
using testing::Not;

bool draws(Pixel colour) {
    const Canvas canvas;
    clear_to(colour);
    return pixel_at(0, 0) == colour;
}

/// The child exits with 0 if `work` returns true and none of its expectations failed.
pid_t start_child(const std::function<bool()>& work) {
    const pid_t child = ::fork();
    if (child != 0) return child;
    bool succeeded = false;
    EXPECT_NO_THROW(succeeded = work());
    std::_Exit(succeeded && !testing::Test::HasFailure() ? 0 : 1);
}

int status_of(pid_t child) {
    int status = -1;
    ::waitpid(child, &status, 0);
    return status;
}

/// What a child that runs `work` writes to standard error.
std::string errors_of_child(const std::function<bool()>& work) {
    testing::internal::CaptureStderr();
    const int status = status_of(start_child(work));
    std::string errors = testing::internal::GetCapturedStderr();
    EXPECT_EQ(status, 0) << errors;
    return errors;
}

/// The launcher is this process's parent, and the renderer's too.
std::filesystem::path renderer_folder() {
    return "/proc/" +
           std::to_string(Descendant(::getppid()).child_named("goldpipe-renderer").pid());
}

std::ptrdiff_t count_entries(const std::filesystem::path& folder) {
    return std::distance(std::filesystem::directory_iterator(folder), {});
}

std::set<int> open_descriptors() {
    std::set<int> open;
    for (int fd = 0; fd < 256; ++fd) {
        if (::fcntl(fd, F_GETFD) != -1) open.insert(fd);
    }
    return open;
}

/// Its threads and descriptors.
std::pair<std::ptrdiff_t, std::ptrdiff_t> renderer_resources() {
    return {count_entries(renderer_folder() / "task"), count_entries(renderer_folder() / "fd")};
}

long renderer_resident_mebibytes() {
    long size = 0;
    long resident = 0;
    std::istringstream(read_file(renderer_folder() / "statm")) >> size >> resident;
    return resident * ::sysconf(_SC_PAGESIZE) >> 20;
}

TEST(GuestProcess, LoadsNoDriverOfTheHostsAndNoWindowLibrary) {
    ASSERT_TRUE(draws(kRed));
    EXPECT_THAT(
        read_file("/proc/self/maps"),
        AllOf(HasSubstr("libGLES_emulation.so"), Not(HasSubstr("_dri.so")), Not(HasSubstr("LLVM")),
              Not(HasSubstr("mesa")), Not(HasSubstr("libglapi")), Not(HasSubstr("libxcb"))));
}

TEST(GuestProcess, CanUseTheDriversPlainNamesWithoutLibglvnd) {
    void* const library = ::dlopen(DRIVER_LIBRARY, RTLD_NOW | RTLD_LOCAL);
    ASSERT_NE(library, nullptr);
#define DRIVER(name) reinterpret_cast<decltype(&(name))>(::dlsym(library, #name))

    // With no current context a call does nothing.
    GLint untouched = 7;
    DRIVER(glClear)(GL_COLOR_BUFFER_BIT);
    DRIVER(glGetIntegerv)(GL_VIEWPORT, &untouched);
    EXPECT_EQ(untouched, 7);
    EXPECT_EQ(DRIVER(glCreateProgram)(), 0);
    EXPECT_EQ(DRIVER(glGetString)(GL_VERSION), nullptr);

    EGLDisplay display =
        DRIVER(eglGetPlatformDisplay)(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr);
    ASSERT_TRUE(DRIVER(eglInitialize)(display, nullptr, nullptr));
    EGLContext context = DRIVER(eglCreateContext)(display, nullptr, nullptr, nullptr);
    ASSERT_TRUE(DRIVER(eglMakeCurrent)(display, nullptr, nullptr, context));
    EXPECT_EQ(DRIVER(eglGetCurrentContext)(), context);
    EXPECT_THAT(reinterpret_cast<const char*>(DRIVER(glGetString)(GL_RENDERER)),
                HasSubstr("goldpipe ("));
    EXPECT_EQ(DRIVER(eglGetProcAddress)("glob"), nullptr);
    EXPECT_TRUE(DRIVER(eglReleaseThread)());
    EXPECT_TRUE(DRIVER(eglDestroyContext)(display, context));
#undef DRIVER
}

TEST(GuestProcess, KeepsWorkingWhileItsChildrenDrawToo) {
    const Canvas canvas;
    clear_to(kGreen);  // Still unsent when the process forks.
    std::vector<pid_t> children;
    for (const Pixel colour : {kRed, kBlue, kWhite}) {
        children.push_back(start_child([&] {
            clear_to(kRed);  // The parent's context is not the child's to draw with.
            glFinish();
            return draws(colour);
        }));
    }
    EXPECT_EQ(Process({WORKLOAD_PROGRAM, "objects", "1"}).finish().code, 0);
    for (const pid_t child : children) EXPECT_EQ(status_of(child), 0);
    EXPECT_EQ(pixel_at(0, 0), kGreen);
}

TEST(GuestProcess, LeavesNothingOnTheHostWhenItIsKilled) {
    constexpr int kSide = 4096;  // 64 MiB, which the allocator gives straight back to the system.
    constexpr int kGuests = 8;
    const auto run_and_kill_a_guest = [] {
        const int status = status_of(start_child([] {
            const Canvas canvas;
            make_framebuffer(make_texture(kSide, kSide, nullptr));
            clear_to(kRed);
            glFinish();
            glFlush();
            return ::raise(SIGKILL) != 0;
        }));
        EXPECT_EQ(status, SIGKILL);
    };
    ASSERT_TRUE(draws(kRed));
    const auto before = renderer_resources();
    const long memory_before = renderer_resident_mebibytes();

    for (int i = 0; i < kGuests; ++i) run_and_kill_a_guest();
    // An earlier test's guests may still have been leaving when the first count was taken.
    const auto is_back = [&](auto now) {
        return now.first <= before.first && now.second <= before.second;
    };
    while (!is_back(renderer_resources()))
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    EXPECT_LT(renderer_resident_mebibytes() - memory_before, kGuests * 64 / 2);
}

TEST(GuestProcess, IsToldInOneLineWhyThereIsNoHost) {
    const auto failure_with = [](const std::string& address) {
        return errors_of_child([&] {
            ::setenv(kAddressVariable, address.c_str(), 1);
            EGLDisplay display =
                eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr);
            return !eglInitialize(display, nullptr, nullptr) &&
                   eglGetError() == EGL_NOT_INITIALIZED;
        });
    };
    const std::string missing = "shm:" + testing::TempDir() + "no such folder/socket";
    EXPECT_EQ(failure_with(missing),
              "goldpipe: cannot use the renderer at " + missing + ": No such file or directory\n");
    EXPECT_THAT(failure_with("pigeon"),
                MatchesRegex("goldpipe: [^\n]* at pigeon: an address is [^\n]*\n"));
    EXPECT_THAT(failure_with(""),
                MatchesRegex("goldpipe: [^\n]*GOLDPIPE_ADDRESS is not set[^\n]*\n"));
}

TEST(GuestProcess, SurvivesTheLossOfItsHost) {
    const std::string errors = errors_of_child([] {
        const std::set<int> inherited = open_descriptors();
        const Canvas canvas;
        for (const int fd : open_descriptors()) {
            if (!inherited.contains(fd)) ::shutdown(fd, SHUT_RDWR);
        }
        for (int i = 0; i < 500'000; ++i) glViewport(0, 0, 1, 1);
        EXPECT_EQ(glGetError(), GL_CONTEXT_LOST);
        EXPECT_EQ(glGetError(), GL_NO_ERROR);
        EXPECT_EQ(glGetGraphicsResetStatus(), GL_UNKNOWN_CONTEXT_RESET);
        return !eglSwapBuffers(canvas.display, canvas.surface) && eglGetError() == EGL_CONTEXT_LOST;
    });
    EXPECT_THAT(errors, MatchesRegex("goldpipe: lost the connection to the renderer: [^\n]*\n"));
}

}  // namespace
}  // namespace goldpipe::test
