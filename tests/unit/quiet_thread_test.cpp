#include "transport/system/quiet_thread.h"

#include <gtest/gtest.h>

namespace goldpipe::test {
namespace {

TEST(QuietThread, BlocksTheProgramsSignalsButNotThoseThatItCausesItself) {
    sigset_t blocked{};
    start_quiet_thread([&] { ::pthread_sigmask(SIG_SETMASK, nullptr, &blocked); }).join();
    for (const int each : {SIGINT, SIGTERM, SIGCHLD, SIGALRM})
        EXPECT_EQ(::sigismember(&blocked, each), 1);
    for (const int each : {SIGSYS, SIGSEGV}) EXPECT_EQ(::sigismember(&blocked, each), 0);
}

}  // namespace
}  // namespace goldpipe::test
