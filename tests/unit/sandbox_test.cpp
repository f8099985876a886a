// What code inside the renderer's sandbox can and cannot do. Each case runs in a child.
#include "host_decoder/sandbox/sandbox.h"

#include <fcntl.h>
#include <gtest/gtest.h>
#include <linux/landlock.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include <atomic>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <thread>

namespace goldpipe::test {
namespace {

/// Zero if `attempt` succeeds, and otherwise its errno.
int error_of(const std::function<long()>& attempt) {
    const pid_t child = ::fork();
    if (child == 0) {
        const host::Settings settings{.keeps_driver_cache = false};
        host::sandbox::close_off_files(settings);
        host::sandbox::close_off_system_calls(settings);
        ::syscall(SYS_exit_group, attempt() >= 0 ? 0 : errno);
    }
    int status = 0;
    ::waitpid(child, &status, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

class Sandbox : public testing::Test {
    void SetUp() override {
#ifdef GOLDPIPE_SANITIZED
        GTEST_SKIP() << "a sanitizer cannot run inside it";
#endif
    }
};

TEST_F(Sandbox, AllowsThreadsAndLibraries) {
    EXPECT_EQ(error_of([] { return std::thread([] {}).join(), 0; }), 0);
    EXPECT_EQ(error_of([] { return ::open("/usr/lib", O_RDONLY); }), 0);
}

TEST_F(Sandbox, AllowsNoProgramProcessSocketOrSignal) {
    const pid_t test = ::getpid();
    EXPECT_EQ(error_of([] { return ::execl("/bin/true", "true", nullptr); }), ENOSYS);
    EXPECT_EQ(error_of([] { return ::fork(); }), ENOSYS);
    for (const int family : {AF_UNIX, AF_INET, AF_INET6, AF_NETLINK})
        EXPECT_EQ(error_of([=] { return ::socket(family, SOCK_STREAM, 0); }), ENOSYS);
    EXPECT_EQ(error_of([=] { return ::kill(test, 0); }), ENOSYS);
    EXPECT_EQ(error_of([=] { return ::tgkill(test, test, 0); }), ENOSYS);
    EXPECT_EQ(error_of([] { return ::ioctl(-1, TIOCSTI, "x"); }), ENOSYS);
}

TEST_F(Sandbox, NamesARefusedCallOnceEvenWithAllSignalsBlocked) {
    testing::internal::CaptureStderr();
    const int error = error_of([] {
        sigset_t all;
        ::sigfillset(&all);
        ::pthread_sigmask(SIG_SETMASK, &all, nullptr);
        ::socket(AF_UNIX, SOCK_STREAM, 0);
        return ::socket(AF_UNIX, SOCK_STREAM, 0);
    });
    const std::string log = testing::internal::GetCapturedStderr();
    EXPECT_EQ(error, ENOSYS);
    EXPECT_TRUE(log.starts_with("goldpipe: the sandbox refused the renderer's system call socket "))
        << log;
    EXPECT_EQ(std::ranges::count(log, '\n'), 1);
}

TEST_F(Sandbox, LetsADriverTuneItsOwnThreadsAndNoOtherProcess) {
    const pid_t test = ::getpid();
    EXPECT_EQ(error_of([] {
                  ::setpriority(PRIO_PROCESS, ::gettid(), 19);
                  return ::getpriority(PRIO_PROCESS, 0) == 19 ? 0 : (errno = EINVAL, -1);
              }),
              0);
    EXPECT_EQ(error_of([] {
                  std::atomic<bool> is_done = false;
                  std::jthread worker([&] { is_done.wait(false); });
                  const sched_param batch{};
                  errno = ::pthread_setschedparam(worker.native_handle(), SCHED_BATCH, &batch);
                  const long result = errno == 0 ? 0 : -1;
                  is_done = true;
                  is_done.notify_one();
                  return result;
              }),
              0);
    EXPECT_EQ(error_of([=] { return ::setpriority(PRIO_PROCESS, test, 19); }), ENOSYS);
    EXPECT_EQ(error_of([] { return ::setpriority(PRIO_USER, 0, 19); }), ENOSYS);
}

TEST_F(Sandbox, AllowsTheRequestsOfOnlyThoseDriversThatAreThere) {
    EXPECT_EQ(error_of([] { return ::ioctl(-1, _IO('d', 0)); }), EBADF);
    EXPECT_EQ(error_of([] { return ::ioctl(-1, _IO('F', 0)); }),
              std::filesystem::exists("/dev/nvidiactl") ? EBADF : ENOSYS);
}

TEST_F(Sandbox, LeavesNoCoreFileAndOnlySoManyDescriptors) {
    const auto is_at_most = [](int resource, rlim_t most) {
        rlimit limit{};
        ::getrlimit(resource, &limit);
        errno = ERANGE;
        return limit.rlim_max <= most ? 0 : -1;
    };
    EXPECT_EQ(error_of([&] { return is_at_most(RLIMIT_CORE, 0); }), 0);
    EXPECT_EQ(
        error_of([&] { return is_at_most(RLIMIT_NOFILE, 1024 + 4 * host::Limits().streams); }), 0);
}

TEST_F(Sandbox, LeavesNoCapabilityAndNoWayToGainOne) {
    const auto status_inside = [] {
        std::ifstream status("/proc/self/status");
        host::sandbox::close_off_files({.keeps_driver_cache = false});
        std::cerr << status.rdbuf();
        std::_Exit(0);
    };
    EXPECT_EXIT(status_inside(), testing::ExitedWithCode(0),
                "CapPrm:.0{16}.CapEff:.0{16}.*NoNewPrivs:.1");
}

TEST_F(Sandbox, AllowsNoFileOfTheUsers) {
    if (::syscall(SYS_landlock_create_ruleset, nullptr, 0, LANDLOCK_CREATE_RULESET_VERSION) < 1)
        GTEST_SKIP() << "this kernel lacks Landlock";
    const std::string path = testing::TempDir() + "goldpipe-private-" + std::to_string(::getpid());
    std::ofstream(path) << "private";
    EXPECT_EQ(error_of([&] { return ::open(path.c_str(), O_RDONLY); }), EACCES);
    EXPECT_EQ(error_of([&] { return ::open(path.c_str(), O_WRONLY); }), EACCES);
    EXPECT_EQ(error_of([&] { return ::open((path + "-new").c_str(), O_CREAT, 0600); }), EACCES);
    EXPECT_EQ(error_of([&] { return ::unlink(path.c_str()); }), EACCES);
    EXPECT_TRUE(std::filesystem::remove(path));
}

}  // namespace
}  // namespace goldpipe::test
