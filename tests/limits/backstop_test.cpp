// What holds where the accounts do not: the kernel's limit, the watch on memory, and cgroups.
#include <sys/resource.h>

#include <csignal>
#include <fstream>

#include "launcher/renderer/memory_watch.h"
#include "tests/limits/guest_fixture.h"
#include "tests/support/shaders.h"

namespace goldpipe::test {
namespace {

using Backstop = GuestTest;

#ifndef GOLDPIPE_SANITIZED  // There is no sandbox, and memory is not as it seems.
TEST_F(Backstop, TheKernelsLimitGoesWithTheQuota) {
    become_guest();
    rlimit limit{};
    ASSERT_EQ(::prlimit(renderer(), RLIMIT_DATA, nullptr, &limit), 0);
    EXPECT_LT(limit.rlim_cur, (1500 + 34 * std::thread::hardware_concurrency()) * kMebibyte);
}

/// A few lines of source, of which the compiler makes hundreds of megabytes.
void compile_without_end() {
    std::string source = "#version 300 es\n#define A0 x = x * x + 1.0;\n";
    for (int i = 1; i <= 24; ++i) {
        const std::string last = " A" + std::to_string(i - 1);
        source.append("#define A" + std::to_string(i)).append(last).append(last).append("\n");
    }
    EXPECT_THROW(compile(GL_VERTEX_SHADER, source + "void main() { float x; A24 }"),
                 std::runtime_error);
}

TEST_F(Backstop, WhatNoAccountSeesCostsTheGuestItsRendererAndNoMore) {
    become_guest();
    const Canvas canvas;
    const Descendant first(renderer());
    compile_without_end();
    first.wait_until_ended();
    rusage usage{};
    EXPECT_TRUE(shows(1, "336699"));
    stop();
    ::getrusage(RUSAGE_CHILDREN, &usage);
    EXPECT_LT(usage.ru_maxrss << 10, 1600 * kMebibyte);
}

TEST_F(Backstop, PastTheHostsTotalTheLargestRendererIsReplaced) {
    become_guest({"--max-total-memory", "200"});
    const Canvas canvas;
    const Descendant first(renderer());
    compile_without_end();
    first.wait_until_ended();
    EXPECT_THAT(host->errors_so_far(), HasSubstr("limit of 200 MiB (--max-total-memory)"));
}
#endif

TEST(MemoryWatch, EndsAProcessThatIsPastItsCeilingAndNoOther) {
    constexpr host::Limits kLimits{.gpu_mebibytes = 1};
    const std::string hoard =
        "import sys; kept = b'x' * (int(sys.argv[1]) << 20); print(flush=True); input()";
    Process large({"python3", "-c", hoard, std::to_string(host::ceiling_mebibytes(kLimits) + 8)});
    Process small({"python3", "-c", hoard, "8"});
    large.read_line();
    small.read_line();
    launcher::MemoryWatch(kLimits).check(std::array{large.pid(), small.pid()});
    EXPECT_EQ(large.finish().signal, SIGKILL);
    EXPECT_EQ(small.finish().signal, 0);
}

using ControlGroup = LauncherTest;

// A plain folder stands in for the kernel's files.
TEST_F(ControlGroup, GetsALeafForTheLauncherAndALimitForEachRenderer) {
    std::ofstream(folder / "cgroup.procs") << "123\n";
    launcher::ControlGroup(folder, 5000).confine(456, 2000);
    EXPECT_EQ(read_file(folder / "launcher/cgroup.procs"), "123");
    EXPECT_EQ(read_file(folder / "cgroup.subtree_control"), "+memory");
    EXPECT_EQ(read_file(folder / "renderers/cgroup.subtree_control"), "+memory");
    EXPECT_EQ(read_file(folder / "renderers/memory.max"), "5000");
    EXPECT_EQ(read_file(folder / "renderers/456/memory.max"), "2000");
    EXPECT_EQ(read_file(folder / "renderers/456/cgroup.procs"), "456");
}

}  // namespace
}  // namespace goldpipe::test
