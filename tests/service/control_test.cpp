// The control service, through `goldpipe ctl` and through a client in Python.

#include <csignal>

#include "tests/service/service_fixture.h"
#include "transport/pipe/address.h"

namespace goldpipe::test {
namespace {

class Control : public ServiceTest {
protected:
    /// A guest that fills its display, and prints its input.
    Process& watch_input() {
        Process& guest =
            add_guest({"stdbuf", "-oL", "weston-eventdemo", "--no-border", "--width=200",
                       "--height=200", "--log-key", "--log-button", "--log-axis", "--log-motion"},
                      {"--display", "200x200"});
        wait_until([&] { return !status().empty(); });
        screenshot(1);
        return guest;
    }

    static std::string next_line_with(const Process& guest, const std::string& start) {
        std::string line;
        while (!line.starts_with(start)) line = guest.read_line();
        return line;
    }
};

TEST_F(Control, ListsGuestsWithTheirCounters) {
    serve();
    EXPECT_EQ(status().size(), 0);
    paint("ff0000");
    join();
    const nlohmann::json all = status();
    ASSERT_EQ(all.size(), 2);
    EXPECT_EQ(all[0]["id"], 1);
    EXPECT_EQ(all[0]["name"], "painter");
    EXPECT_EQ(all[0]["display"]["width"], 64);
    EXPECT_GT(all[0]["calls"], 0);
    EXPECT_GT(all[0]["gpu_bytes"], 0);
    EXPECT_EQ(all[1]["calls"], 0);
    EXPECT_NE(all[0]["renderer_pid"], all[1]["renderer_pid"]);
    EXPECT_THAT(ctl({"status"}).output, HasSubstr("64x48@60"));
    EXPECT_THAT(ctl({"metrics"}).output,
                AllOf(HasSubstr("\ngoldpipe_guests 2\n"),
                      HasSubstr("\ngoldpipe_guest_calls_total{guest=\"2\",name=\"bash\"} 0\n")));
}

TEST_F(Control, AGuestsNameStaysText) {
    const std::string name = "a\"} 1\n\\\x1b[2J\xff";
    std::filesystem::create_symlink(PAINTER, folder / name);
    serve();
    add_guest({"./" + name, "000000"}).read_line();
    EXPECT_EQ(status()[0]["name"], "a\"} 1\n\\\x1b[2J\xef\xbf\xbd");
    EXPECT_THAT(ctl({"status"}).output, HasSubstr(R"("a\"} 1\n\\\u001b[2J\ufffd")"));
    EXPECT_THAT(ctl({"metrics"}).output, HasSubstr("name=\"a\\\"} 1\\n\\\\?[2J\xef\xbf\xbd\"} "));
}

TEST_F(Control, NamesWhatIsWrongWithACall) {
    EXPECT_THAT(ctl({"status"}).errors, IsOneLineWith("runtime/control"));
    serve();
    EXPECT_THAT(ctl({"end"}).errors, IsOneLineWith("there are no guests"));
    join();
    EXPECT_THAT(ctl({"screenshot", "a.png"}).errors, IsOneLineWith("no frame has shown"));
    EXPECT_FALSE(exists(folder / "a.png"));
    EXPECT_THAT(ctl({"key", "banana"}).errors, IsOneLineWith("'banana' is no KEY_"));
    EXPECT_THAT(ctl({"display", "--rotation", "45"}).errors, IsOneLineWith("0, 90, 180 or 270"));
    EXPECT_THAT(ctl({"display", "--refresh", "0"}).errors, IsOneLineWith("from 1 to 1000"));
    EXPECT_THAT(ctl({"move", "1e9", "0"}).errors, IsOneLineWith("8192"));
    join();
    EXPECT_THAT(ctl({"end"}).errors, IsOneLineWith("one must be named"));
    EXPECT_THAT(ctl({"--guest", "9", "end"}).errors, IsOneLineWith("there is no guest 9"));
}

TEST_F(Control, SavesFramesAsTheyCome) {
    serve();
    paint("00ff00");
    ASSERT_EQ(ctl({"frames", "some frames", "--count", "3"}).code, 0);
    EXPECT_EQ(Picture(folder / "some frames/000003.png").at(5, 5), (Colour{0, 255, 0, 255}));
    EXPECT_FALSE(exists(folder / "some frames/000004.png"));
}

TEST_F(Control, ChangesADisplayWhileItRunsAndKeepsThatThroughARestart) {
    serve();
    paint("0000ff");
    EXPECT_EQ(ctl({"display", "--size", "100x48", "--refresh", "30"}).output, "100x48@30\n");
    wait_until([&] { return screenshot(1).image.width == 100; });
    EXPECT_EQ(screenshot(1).at(99, 0), (Colour{0, 0, 0, 255}));

    EXPECT_EQ(ctl({"display", "--rotation", "90"}).output, "100x48@30,turned90\n");
    Descendant(status()[0]["renderer_pid"]).send_signal(SIGKILL);
    // What was on the left is now at the top.
    wait_until([&] {
        const Picture picture = screenshot(1);
        return picture.image.height == 100 && picture.at(24, 10) == Colour{0, 0, 255, 255};
    });
    EXPECT_EQ(screenshot(1).at(24, 90), (Colour{0, 0, 0, 255}));
}

TEST_F(Control, PassesInputToTheGuest) {
    serve();
    Process& guest = watch_input();
    ASSERT_EQ(ctl({"key", "leftshift", "a"}).code, 0);
    EXPECT_THAT(next_line_with(guest, "key key: 30"), HasSubstr("unicode: 65, state: pressed"));
    ctl({"move", "10", "10"});
    ctl({"move", "50", "60"});
    ctl({"click", "right"});
    EXPECT_THAT(next_line_with(guest, "button"),
                HasSubstr("button: 273, state: pressed, x: 50, y: 60"));
    ctl({"scroll", "0", "-1"});
    EXPECT_THAT(next_line_with(guest, "axis time"), HasSubstr("vertical, value: -"));
    guest.send_signal(SIGTERM);
}

TEST_F(Control, EndsAGuestAndNoOther) {
    serve();
    Process& victim = add_guest({"sleep", "600"});
    wait_until([&] { return !status().empty(); });
    Process& bystander = paint("123456");
    ASSERT_EQ(ctl({"--guest", "1", "end"}).code, 0);
    const Outcome outcome = victim.finish();
    EXPECT_EQ(outcome.code, 125);
    EXPECT_THAT(outcome.errors, HasSubstr("the host's operator has ended this guest"));
    EXPECT_EQ(status().size(), 1);
    EXPECT_EQ(bystander.finish().output, "");
}

TEST_F(Control, ServesAClientThatHasOnlyTheProto) {
    environment[kTokenVariable] = kToken;
    control = "tcp:127.0.0.1:0";
    serve();
    Process& guest = watch_input();
    paint("ff8000");
    const Outcome outcome =
        Process({"/usr/bin/python3", "-B", PYTHON_CLIENT, CONTROL_PROTO, control.substr(4)},
                [this] { enter_environment(); })
            .finish();
    ASSERT_EQ(outcome.code, 0) << outcome.errors;
    EXPECT_THAT(next_line_with(guest, "key key: 34"), HasSubstr("unicode: 103, state: pressed"));
    EXPECT_EQ(Picture(folder / "python.png").at(5, 5), (Colour{255, 128, 0, 255}));
    guest.send_signal(SIGTERM);
}

}  // namespace
}  // namespace goldpipe::test
