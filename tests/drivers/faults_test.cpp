// What the user is told about the host's driver, and about a GPU that fails.
#include <csignal>

#include "tests/drivers/installed_gpu.h"
#include "tests/launcher/launcher_fixture.h"
#include "tests/support/waiting.h"

namespace goldpipe::test {
namespace {

class FaultyGpu : public LauncherTest {
protected:
    const InstalledGpu gpu;
};

TEST_F(FaultyGpu, OneThatDoesNotStartIsNamedAndSoIsTheFallToTheCpu) {
    gpu->fails_to_start = true;
    const Outcome outcome = run({"demo", "boot", "--gpu", "host"});
    EXPECT_EQ(outcome.code, 0);
    EXPECT_EQ(
        outcome.errors,
        "goldpipe: the host's EGL device 0 is not used: it does not start (EGL error 0x3008)\n"
        "goldpipe: the host draws on its CPU instead, which is slow\n");
}

TEST_F(FaultyGpu, AHostWithoutGlEsSaysSo) {
    gpu->lacks_es = true;
    const Outcome outcome = run({"run", "--gpu", "host", "--", "true"});
    EXPECT_EQ(outcome.code, 125);
    EXPECT_THAT(outcome.errors, HasSubstr("it has no GL ES 3.0"));
}

TEST_F(FaultyGpu, Es1IsOfferedIfAndOnlyIfSomethingCanRunIt) {
    const Words demo{"demo", "boot", "--gpu", "host", "--screenshot", "boot.png"};
    ASSERT_EQ(run(demo).code, 0);
    const std::string native = read_file(folder / "boot.png");
    gpu->lacks_es1 = true;
    ASSERT_EQ(run(demo).code, 0);
    EXPECT_TRUE(read_file(folder / "boot.png") == native);

    gpu->lacks_desktop_gl = true;
    EXPECT_THAT(run(demo).errors, HasSubstr("eglChooseConfig failed"));
}

TEST_F(FaultyGpu, AResetLosesTheContextsAndTheProgramGoesOn) {
    Process guest = start({"run", "--", PAINTER, "00ff00", "shown"});
    ASSERT_EQ(guest.read_line(), "drawn");
    gpu->has_been_reset = true;
    EXPECT_EQ(guest.read_line(), "lost");
    EXPECT_EQ(guest.read_line(), "drawn");
    const Outcome outcome = guest.finish();
    EXPECT_EQ(outcome.code, 0);
    EXPECT_THAT(outcome.errors, HasSubstr("the host's GPU was reset"));
}

using ThoroughDoctor = LauncherTest;

TEST_F(ThoroughDoctor, ComparesPicturesErrorsFencesAndSpeed) {
    const Outcome outcome = run({"doctor", "--thorough"});
    EXPECT_EQ(outcome.code, 0) << outcome.output;
    EXPECT_THAT(outcome.output,
                testing::ContainsRegex("guests do not get: [^\n]*GL_AMD_pinned_memory"));
    for (const char* const line :
         {"picture +mipmaps +the same\n", "error +a huge texture +the same\n",
          "fence +a readback behind a fence +the same\n", "speed +2,000 small draws +[0-9.]+ "})
        EXPECT_THAT(outcome.output, testing::ContainsRegex(line));
}

TEST_F(ThoroughDoctor, FailsWhenThePipeGivesAnotherResult) {
    // The guest is allowed no texture as large as the tests' own.
    Process host = start({"host", "--listen", "unix:host", "--max-gpu-memory", "3"});
    wait_until([this] { return exists(folder / "host"); });
    const Outcome outcome = run({"doctor", "--thorough", "--connect", "unix:host"});
    EXPECT_EQ(outcome.code, 1);
    EXPECT_THAT(outcome.output, testing::ContainsRegex("picture +mipmaps +DIFFERS"));
    host.send_signal(SIGTERM);
    host.finish();
}

}  // namespace
}  // namespace goldpipe::test
