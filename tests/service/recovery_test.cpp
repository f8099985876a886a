// A guest outlives its renderer, and its link to the host.

#include <csignal>

#include "tests/service/service_fixture.h"

namespace goldpipe::test {
namespace {

class Recovery : public ServiceTest {
protected:
    static void expect_to_recover(const Process& painter) {
        EXPECT_EQ(painter.read_line(), "lost");
        EXPECT_EQ(painter.read_line(), "drawn");
    }
};

TEST_F(Recovery, ARunReplacesItsOwnRendererAndTheComposerCarriesOn) {
    for (const char* const transport : {"shm", "unix", "tcp"}) {
        Session session = start_script("exec '" PAINTER "' 336699 shown",
                                       {"--transport", transport, "--screenshot", "last.png"});
        ASSERT_EQ(session.launcher.read_line(), "drawn");
        session.renderer.send_signal(SIGKILL);
        expect_to_recover(session.launcher);
        const Outcome outcome = session.launcher.finish();
        EXPECT_EQ(outcome.code, 0) << outcome.output;
        EXPECT_THAT(outcome.errors, HasSubstr("; starting another"));
        EXPECT_EQ(Picture(folder / "last.png").at(600, 400), (Colour{0x33, 0x66, 0x99, 255}));
    }
}

TEST_F(Recovery, TheComposerOutlivesARendererThatDiesAsItStarts) {
    Session session =
        start_script("read -r; exec '" PAINTER "' 336699 shown", {"--transport", "unix"});
    const Descendant composer = session.supervisor.child_named("goldpipe-composer");
    const std::filesystem::path descriptors = process_file(composer.pid(), "fd");
    const auto sockets = [&] {
        return std::ranges::count_if(std::filesystem::directory_iterator(descriptors),
                                     [](const auto& entry) {
                                         std::error_code closed;
                                         return entry.is_socket(closed);
                                     });
    };
    // It is held between connecting and its first request.
    session.renderer.send_signal(SIGSTOP);
    session.launcher.write("\n");
    wait_until([&] { return sockets() > 1; });
    composer.send_signal(SIGSTOP);
    session.renderer.send_signal(SIGCONT);
    session.renderer.wait_for_state('S');
    session.renderer.send_signal(SIGKILL);
    session.renderer.wait_until_ended();
    composer.send_signal(SIGCONT);
    EXPECT_EQ(session.launcher.read_line(), "drawn");
    EXPECT_FALSE(composer.has_ended());
    EXPECT_EQ(session.launcher.finish().code, 0);
}

TEST_F(Recovery, ARunsWatchdogReplacesARendererThatHangs) {
    Session session = start_script("exec '" PAINTER "' 336699", {"--watchdog", "2"});
    ASSERT_EQ(session.launcher.read_line(), "drawn");
    session.renderer.send_signal(SIGSTOP);
    expect_to_recover(session.launcher);
    EXPECT_THAT(session.launcher.finish().errors, HasSubstr("the limit of 2 seconds (--watchdog)"));
}

TEST_F(Recovery, AHostReplacesARendererThatDiesOrHangsAndOtherGuestsNoticeNothing) {
    serve({"--watchdog", "3"});
    Process& victim = paint("ff0000");
    Process& bystander = paint("00ff00");
    for (int restarts = 0; const int signal : {SIGKILL, SIGSTOP}) {
        Descendant(status()[0]["renderer_pid"]).send_signal(signal);
        expect_to_recover(victim);
        EXPECT_EQ(status()[0]["restarts"], ++restarts);
        wait_until([&] { return shows(1, "ff0000"); });
    }
    EXPECT_EQ(victim.finish().code, 0);
    EXPECT_TRUE(shows(2, "00ff00"));
    const Outcome unaware = bystander.finish();
    EXPECT_EQ(unaware.output + unaware.errors, "");
}

TEST_F(Recovery, TheWatchdogCatchesACallThatNeverReturns) {
    Process guest = start({"run", "--watchdog", "2", "--", PAINTER, "336699", "endless"});
    EXPECT_EQ(guest.read_line(), "lost");
    guest.send_signal(SIGTERM);
    EXPECT_THAT(guest.finish().errors, HasSubstr("(--watchdog)"));
}

TEST_F(Recovery, TheComposerKeepsAClientWhoseBufferArrivesWhileThereIsNoRenderer) {
    serve();
    Process& guest = add_guest({"sh", "-c", "echo $PPID; exec \"$0\" ff00ff held", PAINTER},
                               {"--display", "64x48"});
    const Descendant supervisor(std::stoi(guest.read_line()));
    ASSERT_EQ(guest.read_line(), "ready");
    const Descendant composer = supervisor.child_named("goldpipe-composer");
    composer.send_signal(SIGSTOP);
    guest.write("\n");
    EXPECT_EQ(guest.read_line(), "drawn");
    stop();
    composer.send_signal(SIGCONT);
    composer.wait_for_state('S');
    ASSERT_EQ(guest.read_line(), "lost");
    serve();
    ASSERT_EQ(guest.read_line(), "drawn");
    wait_until([&] { return shows(1, "ff00ff"); });
    EXPECT_EQ(guest.finish().code, 0);
}

TEST_F(Recovery, TheComposerOutlivesAFirstClientThatComesWhileTheHostIsAway) {
    serve();
    Process& guest = join("'" PAINTER "' 0000ff shown; read -r; exec '" PAINTER "' 0000ff shown");
    stop();
    guest.write("\n");
    EXPECT_THAT(guest.read_line(), HasSubstr("lost the connection to the Wayland compositor"));
    serve();
    wait_until([&] { return !status().empty(); });
    guest.write("\n");
    EXPECT_EQ(guest.read_line(), "drawn");
}

TEST_F(Recovery, AGuestJoinsAgainWhenItsHostComesBack) {
    serve();
    Process& guest = paint("ff00ff");
    stop();
    ASSERT_EQ(guest.read_line(), "lost");
    serve();
    ASSERT_EQ(guest.read_line(), "drawn");
    wait_until([&] { return shows(1, "ff00ff"); });
    EXPECT_EQ(guest.finish().code, 0);
}

}  // namespace
}  // namespace goldpipe::test
