// --record, and `goldpipe replay`.

#include <sys/stat.h>

#include <csignal>
#include <fstream>

#include "tests/launcher/launcher_fixture.h"
#include "tests/launcher/picture.h"
#include "tests/support/waiting.h"

namespace goldpipe::test {
namespace {

namespace fs = std::filesystem;

class Capture : public LauncherTest {
protected:
    /// Leaves the files "capture" and "live.png".
    void record(Words arguments) const {
        arguments.insert(arguments.begin() + 1,
                         {"--record", "capture", "--screenshot", "live.png"});
        const Outcome outcome = run(arguments);
        ASSERT_EQ(outcome.code, 0) << outcome.errors;
    }

    void expect_the_live_picture(const std::string& file = "capture") const {
        const Outcome outcome = run({"replay", file, "--screenshot", "replayed.png"});
        EXPECT_EQ(outcome.code, 0);
        EXPECT_EQ(outcome.errors, "");
        EXPECT_TRUE(read_file(folder / "replayed.png") == read_file(folder / "live.png"));
    }

    /// Both ways to read it must fail alike.
    std::string fault_of(const std::string& bytes) const {
        std::ofstream(folder / "bad", std::ios::binary) << bytes;
        const Outcome dumped = run({"replay", "bad", "--dump"});
        const Outcome drawn = run({"replay", "bad"});
        EXPECT_EQ(dumped.code, 1);
        EXPECT_EQ(drawn.code, 1);
        EXPECT_EQ(dumped.errors, drawn.errors);
        return drawn.errors;
    }

    /// Red, green and then blue.
    void record_colours() const {
        record({"run", "--display", "32x32", "--", "sh", "-c",
                "for each in ff0000 00ff00 0000ff; do \"$0\" $each shown; done", PAINTER});
    }
};

TEST_F(Capture, OfSeveralProcessesReplaysToTheLiveFrame) {
    for (const char* const transport : {"shm", "tcp"}) {
        record({"demo", "toolkit", "--transport", transport});
        expect_the_live_picture();
    }
}

// The second run would find the first one's program in the shader cache, if the key let it.
TEST_F(Capture, ReplaysWithThePrecisionThatItWasRecordedWith) {
    std::vector<std::string> pictures;
    for (const std::string setting : {"goldpipe.highp=1", "goldpipe.highp=0"}) {
        record({"run", "--display", "16x16", "--prop", setting, "--", MEDIUMP_PAINTER});
        expect_the_live_picture();
        pictures.push_back(read_file(folder / "live.png"));
    }
    EXPECT_NE(pictures[0], pictures[1]);
}

TEST_F(Capture, OfSoftwareModeReplaysToTheLiveFrame) {
    record({"demo", "boot", "--gpu", "software"});
    expect_the_live_picture();
}

#ifndef GOLDPIPE_SANITIZED  // Debian's programs cannot load a sanitized driver.
TEST_F(Capture, OfGlmark2ReplaysToTheLiveFrame) {
    for (const std::string scene : {"buffer:update-method=map", "jellyfish", "desktop", "shadow"}) {
        record({"run", "--display", "300x300", "--", "glmark2-es2-wayland", "--size", "300x300",
                "-b", "texture:nframes=5", "-b", scene + ":nframes=20"});
        expect_the_live_picture();
    }
}

TEST_F(Capture, OfDesktopGlmark2ReplaysToTheLiveFrame) {
    record({"run", "--display", "300x300", "--", "glmark2-wayland", "--size", "300x300", "-b",
            "shadow:nframes=5"});
    expect_the_live_picture();
}
#endif

TEST_F(Capture, HasWhatAProgramWroteThroughAPersistentMapping) {
    record({"run", "--display", "32x32", "--", MAPPED_PAINTER});
    expect_the_live_picture();
    EXPECT_EQ(Picture(folder / "replayed.png").at(16, 16), (Colour{0, 255, 0, 255}));
    const std::string calls = run({"replay", "capture", "--dump"}).output;
    EXPECT_THAT(calls, testing::HasSubstr("WriteRegion"));
    EXPECT_THAT(calls, testing::HasSubstr("Begin(mode=GL_QUADS)"));
}

TEST_F(Capture, StopsAtAFrameAndTimesEach) {
    record_colours();
    std::vector<Colour> seen;
    // Between the colours the display is empty.
    for (int frame = 1; seen.size() < 2; ++frame) {
        const Outcome outcome = run({"replay", "capture", "--frame", std::to_string(frame),
                                     "--screenshot", "frame.png", "--frame-times", "times.csv"});
        ASSERT_THAT(outcome.output, StartsWith("Replayed " + std::to_string(frame) + " frame"));
        EXPECT_THAT(
            read_file(folder / "times.csv"),
            MatchesRegex("frame,milliseconds\n([0-9]+,[0-9.]+\n){" + std::to_string(frame) + "}"));
        if (outcome.code != 0) continue;
        const Colour colour = Picture(folder / "frame.png").at(9, 9);
        if (seen.empty() || seen.back() != colour) seen.push_back(colour);
    }
    EXPECT_EQ(seen, (std::vector<Colour>{{255, 0, 0, 255}, {0, 255, 0, 255}}));
    const Outcome past = run({"replay", "capture", "--frame", "99"});
    EXPECT_EQ(past.code, 1);
    EXPECT_THAT(past.errors, IsOneLineWith("ends before frame 99"));
    expect_the_live_picture();
}

TEST_F(Capture, DumpsCallsWithTheirEnums) {
    record_colours();
    EXPECT_THAT(run({"replay", "capture", "--dump"}).output,
                AllOf(StartsWith("# \"sh\" on 32x32"), HasSubstr("GL_TEXTURE_MIN_FILTER"),
                      HasSubstr("GL_COLOR_BUFFER_BIT"), HasSubstr("\n# frame 3 at ")));
}

TEST_F(Capture, OfARunThatIsKilledReplaysAsFarAsItGoes) {
    Session session = start_script("exec '" PAINTER "' 336699 shown",
                                   {"--record", "capture", "--display", "32x32"});
    wait_until([&] {
        return run({"replay", "capture", "--dump"}).output.find("# frame 3 ") != std::string::npos;
    });
    session.renderer.send_signal(SIGKILL);
    session.supervisor.send_signal(SIGKILL);
    session.launcher.finish();
    const Outcome outcome = run({"replay", "capture", "--screenshot", "last.png"});
    EXPECT_EQ(outcome.code, 1);
    EXPECT_THAT(outcome.errors, IsOneLineWith("'capture' is cut short after frame "));
    EXPECT_EQ(Picture(folder / "last.png").at(9, 9), (Colour{0x33, 0x66, 0x99, 255}));
}

TEST_F(Capture, ThatIsCutDamagedForeignOrNewerIsNamedAsSuch) {
    record_colours();
    const std::string whole = read_file(folder / "capture");
    for (const std::size_t size :
         {std::size_t{5}, std::size_t{25}, whole.size() / 2, whole.size() - 1})
        EXPECT_THAT(fault_of(whole.substr(0, size)), IsOneLineWith("is cut short"));
    EXPECT_THAT(fault_of(""), IsOneLineWith("is empty"));
    EXPECT_THAT(fault_of(read_file(folder / "live.png")),
                IsOneLineWith("is not a goldpipe capture"));
    EXPECT_THAT(fault_of(whole + whole), IsOneLineWith("is damaged"));

    std::string changed = whole;
    changed.back() ^= 1;
    EXPECT_THAT(fault_of(changed), IsOneLineWith("is damaged"));
    changed = whole;
    changed[21] = 3;  // The header's first field.
    EXPECT_THAT(fault_of(changed), IsOneLineWith("is from a newer release"));
    EXPECT_THAT(run({"replay", "absent"}).errors, IsOneLineWith("cannot read 'absent'"));
    EXPECT_EQ(run({"replay", "capture", "--screenshot", "./capture"}).code, 2);
}

TEST_F(Capture, AFullDiskStopsTheRecordingAndNotTheProgram) {
    ASSERT_EQ(run({"demo", "boot", "--screenshot", "expected.png"}).code, 0);
    const Outcome outcome =
        run({"demo", "boot", "--record", "/dev/full", "--screenshot", "live.png"});
    EXPECT_EQ(outcome.code, 0);
    EXPECT_THAT(outcome.errors,
                AllOf(IsOneLineWith("the recording stops here"), HasSubstr("No space left")));
    EXPECT_TRUE(read_file(folder / "live.png") == read_file(folder / "expected.png"));
}

TEST_F(Capture, AWriteThatFailsMidwayLeavesTheProgramDrawing) {
    ASSERT_EQ(::mkfifo((folder / "fifo").c_str(), 0600), 0);
    Process reader({"head", "--bytes=2000", folder / "fifo"});
    Process guest =
        start({"run", "--record", "fifo", "--stats", "stats", "--", PAINTER, "336699", "shown"});
    EXPECT_EQ(reader.finish().output.size(), 2000);
    wait_until([&] {
        return guest.errors_so_far().find("the recording stops here") != std::string::npos;
    });
    const Outcome outcome = guest.finish();
    EXPECT_EQ(outcome.code, 0);
    EXPECT_EQ(outcome.output, "drawn\n");
}

// Never record these again: they stand for the files that users have kept.
TEST_F(Capture, OfEveryEarlierReleaseStillReplays) {
    int count = 0;
    for (fs::path file : fs::directory_iterator(KEPT_CAPTURES)) {
        if (file.extension() != ".capture") continue;
        const Outcome outcome = run({"replay", file, "--screenshot", "replayed.png"});
        EXPECT_EQ(outcome.code, 0) << outcome.errors;
        EXPECT_TRUE(
            Picture(folder / "replayed.png").resembles(Picture(file.replace_extension(".png"))))
            << file;
        ++count;
    }
    EXPECT_GT(count, 0);
}

}  // namespace
}  // namespace goldpipe::test
