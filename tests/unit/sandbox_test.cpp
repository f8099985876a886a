// What code inside the renderer's sandbox can and cannot do. Each case runs in a child.
#include "host_decoder/sandbox/sandbox.h"

#include <fcntl.h>
#include <gtest/gtest.h>
#include <linux/landlock.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>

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
