// --video, in each command that has it.

#include <sys/stat.h>

#include "tests/scripting/scripting_fixture.h"

namespace goldpipe::test {
namespace {

namespace fs = std::filesystem;

constexpr Colour kSlate{0x33, 0x66, 0x99, 255};
const Words kPainter{PAINTER, "336699", "shown"};

class Video : public ScriptingTest {
protected:
    /// A stand-in for FFmpeg's command, which is all that PATH then has.
    void replace_ffmpeg(const std::string& script) {
        fs::create_directories(folder / "bin");
        std::ofstream(folder / "bin/ffmpeg") << "#!/bin/sh\n" << script << '\n';
        permissions(folder / "bin/ffmpeg", fs::perms::owner_all);
        environment["PATH"] = folder / "bin";
    }
};

TEST_F(Video, HasAnEvenSizeFitsLaterOnesInAndTakesAnyName) {
    for (const std::string name : {"-a: %d 'b'.mp4", "c.WEBM"}) {
        Process& guest = launch(kPainter, {"--display", "63x47", "--video=" + name});
        await_window();
        wait_until([&] { return !times_of(name).empty(); });
        succeed({"display", "--rotation", "90"});
        wait_until([&] { return screenshot(1).image.width == 47; });
        EXPECT_EQ(guest.finish().code, 0);

        const Picture frame = last_frame_of(name);
        ASSERT_EQ(frame.image.width, 64);
        ASSERT_EQ(frame.image.height, 48);
        EXPECT_TRUE(is_near(frame.at(32, 24), kSlate));
        EXPECT_TRUE(is_near(frame.at(3, 24), {0, 0, 0, 255}));
    }
}

TEST_F(Video, IsInRealTimeAndPlaysAfterEveryProcessIsKilled) {
    for (const std::string name : {"a.mp4", "a.webm"}) {
        const auto start = std::chrono::steady_clock::now();
        Session session = start_script("exec '" PAINTER "' 336699 shown",
                                       {"--display", "64x48", "--video", name});
        const auto length = [&] {
            const std::vector<double> times = times_of(name);
            return times.empty() ? 0 : times.back() - times.front();
        };
        session.launcher.read_line();
        const double drawn = length();
        wait_until([&] { return length() > drawn + 1; });
        const Descendant recorder = session.supervisor.child_named("goldpipe");
        const Descendant encoder = recorder.child_named("ffmpeg");
        for (const Descendant* const each :
             {&encoder, &recorder, &std::as_const(session.supervisor)})
            each->send_signal(SIGKILL);
        session.launcher.finish();
        const std::chrono::duration<double> passed = std::chrono::steady_clock::now() - start;

        EXPECT_GT(length(), 1);
        EXPECT_LT(length(), passed.count());
        EXPECT_EQ(tool({"ffmpeg", "-v", "error", "-y", "-i", name, "-update", "1", "a.png"}).code,
                  0);
        EXPECT_TRUE(is_near(Picture(folder / "a.png").at(9, 9), kSlate));
    }
}

TEST_F(Video, OfARunThatShowsNothingIsBlack) {
    ASSERT_EQ(run_script(":", {"--display", "64x48", "--video", "a.mp4"}).code, 0);
    EXPECT_TRUE(is_near(last_frame_of("a.mp4").at(63, 47), {0, 0, 0, 255}));
}

TEST_F(Video, OfADemoAndOfItsReplayEndWithTheScreenshot) {
    const Outcome outcome = run({"demo", "boot", "--display", "320x240", "--video", "live.mp4",
                                 "--record", "capture", "--screenshot", "last.png"});
    ASSERT_EQ(outcome.code, 0) << outcome.errors;
    ASSERT_EQ(run({"replay", "capture", "--video", "replayed.mp4"}).code, 0);
    for (const char* const name : {"live.mp4", "replayed.mp4"})
        expect_alike(last_frame_of(name), Picture(folder / "last.png"));
    EXPECT_GT(times_of("replayed.mp4").back(), 4);
}

TEST_F(Video, ThroughCtlEndsOnTimeAtASignalOrWithTheGuest) {
    Process& guest = launch(kPainter, {"--display", "64x48"});
    await_window();
    succeed({"video", "timed.mp4", "--seconds", "0.5"});
    EXPECT_FALSE(times_of("timed.mp4").empty());

    for (const std::string name : {"stopped.webm", "whole.mp4"}) {
        Process recording = start({"ctl", "--control", control, "--video", name});
        wait_until([&] { return !times_of(name).empty(); });
        name == "whole.mp4" ? static_cast<void>(guest.finish()) : recording.send_signal(SIGINT);
        const Outcome outcome = recording.finish();
        EXPECT_EQ(outcome.code, 0) << outcome.errors;
        EXPECT_TRUE(is_near(last_frame_of(name).at(9, 9), kSlate));
    }
}

TEST_F(Video, StopsOnAFullDiskAndTheGuestGoesOn) {
    fs::create_symlink("/dev/full", folder / "full.mp4");
    Process& guest = launch(kPainter, {"--display", "64x48", "--video", "full.mp4"});
    wait_until([&] { return !guest.errors_so_far().empty(); });
    succeed({"wait", "--frames", "5", "--timeout", "200"});
    expect_failure(guest.finish(), 125, "No space left on device");
}

TEST_F(Video, AnEncoderThatTakesNothingDoesNotHoldTheGuestUp) {
    Session session =
        start_script("exec '" PAINTER "' 336699 shown", {"--control", control, "--video", "a.mp4"});
    const Descendant encoder = session.supervisor.child_named("goldpipe").child_named("ffmpeg");
    encoder.send_signal(SIGSTOP);
    succeed({"wait", "--window", "--frames", "30", "--timeout", "200"});
    encoder.send_signal(SIGCONT);
    EXPECT_EQ(session.launcher.finish().code, 0);
    EXPECT_TRUE(is_near(last_frame_of("a.mp4").at(9, 9), kSlate));
}

TEST_F(Video, AMissingEncoderIsNamedBeforeAnythingIsLost) {
    std::ofstream(folder / "old.webm") << "precious";
    const Words command{"run", "--video", "old.webm", "--", "/bin/echo", "started"};
    environment["PATH"] = folder;
    expect_failure(run(command), 125, "install the package ffmpeg");
    replace_ffmpeg("echo ' V..... libx264 H.264'");
    const Outcome outcome = run(command);
    expect_failure(outcome, 125, "needs the encoder libvpx");
    EXPECT_EQ(outcome.output, "");
    EXPECT_EQ(read_file(folder / "old.webm"), "precious");
    expect_failure(run({"demo", "--video", "a.gif"}), 2, ".mp4 or .webm");
}

TEST_F(Video, NeitherItNorVncIsLoadedByTheLauncherOrTheRenderer) {
    Session session = start_script(":", {"--video", "a.mp4", "--vnc", "unix:runtime/vnc"});
    for (const pid_t process : {session.supervisor.pid(), session.renderer.pid()}) {
        EXPECT_THAT(read_file(process_file(process, "maps")),
                    AllOf(HasSubstr("libc.so"), Not(HasSubstr("libavcodec")),
                          Not(HasSubstr("libneatvnc"))));
    }
    EXPECT_EQ(session.launcher.finish().code, 0);
}

}  // namespace
}  // namespace goldpipe::test
