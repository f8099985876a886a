// However a run ends, nothing of it is left. The fixture checks for the socket.
#include <csignal>

#include "tests/launcher/launcher_fixture.h"

namespace goldpipe::test {
namespace {

using Cleanup = LauncherTest;

/// Prints the id of a process that is two levels down, in its own session, and deaf to SIGTERM.
constexpr const char* kStartStubbornDaemon =
    R"(setsid bash -c 'trap "" TERM; sleep 600 >&- & echo $!; exec >&-; wait' &)";

TEST_F(Cleanup, TheRendererHasGoneWhenTheLauncherExits) {
    Session session = start_script();
    EXPECT_FALSE(session.renderer.has_ended());
    EXPECT_EQ(session.launcher.finish().code, 0);
    EXPECT_TRUE(session.renderer.has_ended());
    EXPECT_TRUE(session.supervisor.has_ended());
}

TEST_F(Cleanup, LeftoverChildrenAreAskedToEnd) {
    Session session =
        start_script("(trap 'echo asked; exit' TERM; sleep 600 & echo ready; wait) &");
    ASSERT_EQ(session.launcher.read_line(), "ready");
    const Outcome outcome = session.launcher.finish();
    EXPECT_EQ(outcome.output, "asked\n");
    EXPECT_EQ(outcome.code, 0);
}

TEST_F(Cleanup, LeftoverChildrenThatRefuseAreKilled) {
    Session session = start_script(kStartStubbornDaemon);
    const Descendant daemon(std::stoi(session.launcher.read_line()));
    EXPECT_EQ(session.launcher.finish().code, 0);
    EXPECT_TRUE(daemon.has_ended());
}

TEST_F(Cleanup, ChildrenThatTheLauncherInheritedAreSpared) {
    Process shell({"bash", "-c", R"(sleep 600 >&- & echo $!; exec "$0" run -- true)", goldpipe},
                  [this] { enter_environment(); });
    const Descendant bystander(std::stoi(shell.read_line()));
    EXPECT_EQ(shell.finish().code, 0);
    ASSERT_FALSE(bystander.has_ended());
    bystander.send_signal(SIGKILL);
}

TEST_F(Cleanup, KillingTheLauncherOrItsWholeJobEndsEverything) {
    for (const int sign : {1, -1}) {
        Session session = start_script(kStartStubbornDaemon);
        const Descendant daemon(std::stoi(session.launcher.read_line()));
        while (::getsid(session.supervisor.pid()) != session.supervisor.pid()) ::sched_yield();

        ASSERT_EQ(::kill(sign * session.launcher.pid(), SIGKILL), 0);
        session.supervisor.wait_until_ended();
        EXPECT_TRUE(session.program.has_ended());
        EXPECT_TRUE(session.renderer.has_ended());
        EXPECT_TRUE(daemon.has_ended());
    }
}

TEST_F(Cleanup, KillingTheSupervisorEndsTheProgramAndTheRenderer) {
    Session session = start_script();
    session.supervisor.send_signal(SIGKILL);
    session.program.wait_until_ended();
    session.renderer.wait_until_ended();
    EXPECT_EQ(session.launcher.finish().signal, SIGKILL);
}

TEST_F(Cleanup, ARendererThatDoesNotStopIsKilled) {
    Session session = start_script();
    session.renderer.send_signal(SIGSTOP);
    const Outcome outcome = session.launcher.finish();
    EXPECT_THAT(outcome.errors, IsOneLineWith("the renderer did not stop"));
    EXPECT_EQ(outcome.code, 0);
    EXPECT_TRUE(session.renderer.has_ended());
}

}  // namespace
}  // namespace goldpipe::test
