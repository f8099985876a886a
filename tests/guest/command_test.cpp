// goldpipe-guest, as a container with only the guest's package runs it.
#include <csignal>

#include "tests/service/service_fixture.h"

namespace goldpipe::test {
namespace {

namespace fs = std::filesystem;

class GuestCommand : public ServiceTest {
protected:
    /// The folders in which commands meet stay, empty.
    void TearDown() override {
        ServiceTest::TearDown();
        wait_until([&] {
            std::error_code is_in_use;
            for (const fs::path& each : fs::directory_iterator(runtime_folder)) {
                if (each.filename().string().starts_with("goldpipe-display-"))
                    remove(each, is_in_use);
            }
            return is_empty(runtime_folder);
        });
    }

    Process& start_guest(Words words) {
        words.insert(words.begin(), goldpipe.parent_path() / "goldpipe-guest");
        return guests.emplace_back(words, [this] { enter_environment(); });
    }

    Process& start_painter(const std::string& colour) {
        Process& guest = start_guest({"--connect", address, "--", PAINTER, colour, "shown"});
        EXPECT_EQ(guest.read_line(), "drawn");
        return guest;
    }
};

TEST_F(GuestCommand, JoinsAHostWithItsTokenAndLeavesIt) {
    environment["GOLDPIPE_TOKEN"] = kToken;
    serve({}, "tcp:127.0.0.1:0");
    Process& guest = start_painter("8040c0");
    wait_until([&] { return shows(1, "8040c0"); });
    EXPECT_EQ(status()[0]["name"], "painter");
    const Outcome outcome = guest.finish();
    EXPECT_EQ(outcome.code, 0);
    EXPECT_EQ(outcome.errors, "");
    wait_until([&] { return status().empty(); });

    environment["GOLDPIPE_TOKEN"] = "some other sixteen letters";
    const Outcome refused = start_guest({"--connect=" + address, "true"}).finish();
    EXPECT_EQ(refused.code, 125);
    EXPECT_THAT(refused.errors, IsOneLineWith("token"));
}

TEST_F(GuestCommand, AllCommandsShareOneDisplayWhichOutlastsTheFirst) {
    serve();
    Process& first =
        start_guest({"--connect", address, "sh", "-c", "echo $WAYLAND_DISPLAY $DISPLAY; exec cat"});
    const std::string display = first.read_line();
    start_painter("ff0000");
    Process& last = start_painter("00ff00");
    wait_until([&] { return shows(1, "00ff00"); });
    EXPECT_EQ(status().size(), 1);

    first.send_signal(SIGKILL);
    EXPECT_EQ(first.finish().signal, SIGKILL);
    EXPECT_EQ(last.finish().code, 0);
    wait_until([&] { return shows(1, "ff0000"); });
    EXPECT_EQ(start_guest({"--connect", address, "sh", "-c", "echo $WAYLAND_DISPLAY $DISPLAY"})
                  .finish()
                  .output,
              display + '\n');
    EXPECT_EQ(std::next(guests.begin())->finish().code, 0);
    wait_until([&] { return status().empty(); });
}

TEST_F(GuestCommand, JoinsAgainWhenItsRendererDies) {
    serve();
    Process& guest = start_painter("8040c0");
    Descendant(status()[0]["renderer_pid"]).send_signal(SIGKILL);
    EXPECT_EQ(guest.read_line(), "lost");
    EXPECT_EQ(guest.read_line(), "drawn");
    EXPECT_EQ(guest.finish().code, 0);
}

TEST_F(GuestCommand, NamesWhatIsWrongWithItsArguments) {
    const std::vector<std::tuple<Words, int, std::string>> cases{
        {{"--connect"}, 2, "--connect takes"},
        {{"--connect", "there", "true"}, 2, "--connect takes"},
        {{"--connect", "unix:absent"}, 2, "a program is needed"},
        {{"--connect", "unix:absent", "true"}, 125, "cannot use the host at unix:"},
        {{"--kms", "--x11", "host", "true"}, 2, "--kms"},
        {{"--loud", "true"}, 2, "--loud"}};
    for (const auto& [words, code, cause] : cases) {
        const Outcome outcome = start_guest(words).finish();
        EXPECT_EQ(outcome.code, code) << cause;
        EXPECT_THAT(outcome.errors, IsOneLineWith(cause));
    }
}

}  // namespace
}  // namespace goldpipe::test
