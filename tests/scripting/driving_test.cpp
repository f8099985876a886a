// `run --control`, and the commands of `ctl` that a script drives a program with.

#include "tests/scripting/scripting_fixture.h"

namespace goldpipe::test {
namespace {

const Words kFoot{"foot", "--title=A terminal"};
const Words kXterm{"xterm", "-T", "A terminal", "-e"};

class Driving : public ScriptingTest {
protected:
    /// Runs the first script of the manual's page.
    void check_example(const Words& arguments) {
        const std::string page = read_file(CI_PAGE);
        const std::size_t start = page.find("#!/bin/sh");
        std::ofstream(folder / "check.sh") << page.substr(start, page.find("```", start) - start);
        environment["PATH"] = goldpipe.parent_path().string() + ':' + std::getenv("PATH");
        const Outcome outcome = tool(Words{"sh", "check.sh"} + arguments);
        ASSERT_EQ(outcome.code, 0) << outcome.output << outcome.errors;
        EXPECT_EQ(read_file(folder / "typed.txt"), "It's \"déjà vu\" at $5 a time: 金魚\n");
        EXPECT_EQ(tool({"ffprobe", "-v", "error", "run.mp4"}).code, 0);
        expect_alike(last_frame_of("run.mp4"), Picture(folder / "last.png"));
    }

    /// Returns what the terminal got.
    std::string drive(const Words& terminal, const std::vector<Words>& commands) {
        Process& guest = launch(terminal + Words{"sh", "-c", "cat > typed"});
        await_window();
        for (const Words& command : commands) succeed(command);
        succeed({"type", "\n"});
        succeed({"key", "leftctrl", "D"});
        EXPECT_EQ(guest.finish().code, 0);
        return read_file(folder / "typed");
    }
};

TEST_F(Driving, TheManualsScriptWorksWithFoot) {
    check_example({"--", "foot"});
}

TEST_F(Driving, TheManualsScriptWorksWithXterm) {
    check_example({"--", "xterm", "-e"});
}

TEST_F(Driving, TheManualsScriptWorksInAVm) {
    check_example({"--vm", "--", "foot"});
}

TEST_F(Driving, TextKeepsItsMeaningInAnyLayoutAndUnderCapsLock) {
    const std::string text = "zY ^`~@{ß€ Жук e\u0301 \U0001F420\tend";
    for (const auto& [terminal, layout] : {std::pair(kFoot, "de"), {kXterm, "us,ru"}}) {
        environment["XKB_DEFAULT_LAYOUT"] = layout;
        EXPECT_EQ(drive(terminal, {{"key", "H"},
                                   {"key", "h"},
                                   {"key", "capslock"},
                                   {"type", text},
                                   {"key", "h"},
                                   {"key", "capslock"},
                                   {"type", "status"},
                                   {"type", "--", "--up"},
                                   {"type", "[a,b]"}}),
                  "Hh" + text + "Hstatus--up[a,b]\n");
    }
}

TEST_F(Driving, LongTextWithMoreCharactersThanAKeymapHoldsArrivesWhole) {
    std::string text;
    for (unsigned code = 0x4e00; code < 0x4e00 + 600; ++code) {
        text += {static_cast<char>(0xe0 | code >> 12), static_cast<char>(0x80 | (code >> 6 & 0x3f)),
                 static_cast<char>(0x80 | (code & 0x3f))};
        text += code % 10 == 0 ? "And So On\n" : "Ab ";
    }
    for (const Words& terminal : {kFoot, kXterm})
        EXPECT_TRUE(drive(terminal, {{"type", text}}) == text + '\n') << terminal.front();
}

TEST_F(Driving, ListsWindowsAndWaitsForOneByItsTitle) {
    Process& guest = launch({"sh", "-c",
                             "foot --title='Früh \"1\"' --window-size-pixels=300x200 & read -r _; "
                             "xterm -T late & read -r _"});
    succeed({"wait", "--title", "üh \"", "--timeout", "200"});
    expect_failure(ctl({"wait", "--title", "late", "--timeout", "0.1"}), 1,
                   "timed out: no window has 'late' in its title, only 'Früh \"1\"'");
    guest.write("\n");
    succeed({"wait", "--title", "late", "--timeout", "200"});

    const auto windows = nlohmann::json::parse(succeed({"windows", "--json"}))["windows"];
    ASSERT_EQ(windows.size(), 2);
    EXPECT_EQ(windows[0]["kind"], "x11");
    EXPECT_EQ(windows[0]["has_keyboard"], true);
    EXPECT_EQ(windows[1]["kind"], "wayland");
    EXPECT_EQ(windows[1]["title"], "Früh \"1\"");
    EXPECT_EQ(windows[1]["width"], 300);
    EXPECT_EQ(windows[1]["x"], (1280 - 300) / 2);
    EXPECT_EQ(windows[1]["has_keyboard"], false);
    EXPECT_THAT(succeed({"windows"}), HasSubstr(" \"Früh \\\"1\\\"\"\n"));
}

TEST_F(Driving, WaitsForFramesAndTellsAStillPictureFromAMovingOne) {
    // It draws the same picture over and over.
    Process& painter = launch({PAINTER, "336699", "shown"});
    await_window();
    const int before = status()[0]["compositions"];
    succeed({"wait", "--frames", "10", "--still", "--timeout", "200"});
    EXPECT_GE(status()[0]["compositions"], before + 9);
    painter.finish();

    Process demo = start({"demo", "boot", "--control", control, "--display", "320x240"});
    await_window();
    expect_failure(ctl({"wait", "--still-for", "100", "--timeout", "0.2"}), 1, "not been still");
    expect_failure(ctl({"wait", "--frames", "100000", "--timeout", "0"}), 1, "0 of 100000 frames");
    succeed({"end"});
    expect_failure(demo.finish(), 125, "`goldpipe ctl` has ended this guest");
}

TEST_F(Driving, InputWithNowhereToGoFails) {
    Process& guest =
        launch({"sh", "-c", "read -r _; \"$0\" 336699 shown; echo; foot & read -r _", PAINTER});
    for (const Words& input : {Words{"key", "a"}, {"type", "a"}, {"click"}, {"move", "1", "1"}})
        expect_failure(ctl(input), 1, "nowhere to go: the guest shows no window");
    expect_failure(ctl({"wait", "--timeout", "0"}), 1, "timed out: the guest shows no window");
    EXPECT_EQ(succeed({"windows", "--json"}), "{\n  \"windows\": []\n}\n");

    guest.write("\n");
    await_window();  // Its layer takes no input.
    expect_failure(ctl({"type", "a"}), 1, "no window has the keyboard");
    expect_failure(ctl({"key", "a"}), 1, "no window has the keyboard");
    succeed({"move", "5", "5"});
    expect_failure(ctl({"click"}), 1, "nothing under the pointer");
    expect_failure(ctl({"scroll", "0", "1"}), 1, "nothing under the pointer");
}

TEST_F(Driving, MistakesAreNamedAndNoFlagIsIgnored) {
    launch({"cat"});
    for (const Words& command : {Words{"status"},
                                 {"metrics"},
                                 {"windows"},
                                 {"wait"},
                                 {"end"},
                                 {"type", "a"},
                                 {"display"},
                                 {"video", "a.mp4"},
                                 {"frames", "a"}})
        expect_failure(ctl(command + Words{"--guest", "99"}), 1, "there is no guest 99");
    for (const auto& [command, cause] : std::vector<std::pair<Words, std::string>>{
             {{"type", "\xff"}, "not UTF-8"},
             {{"type", "\x01"}, "control character 1"},
             {{"type", std::string(65537, 'a')}, "at most 64 KiB"},
             {{"type", "a", "b"}, "'b'"},
             {{"type", "--"}, "type takes one text"},
             {{"wait", "--timeout", "-1"}, "from 0 to 86400"},
             {{"metrics", "--json"}, "'--json'"},
             {{"status", "--video", "a.mp4"}, "a command of its own"},
             {{"video", "a.avi"}, ".mp4 or .webm"}})
        expect_failure(ctl(command), 2, cause);
    expect_failure(run({"run", "--control", control, "--", "true"}), 125, "Address already in use");
    expect_failure(run({"run", "--control", "tcp:127.0.0.1:0", "--", "true"}), 2, "needs a token");
    EXPECT_EQ(status()[0]["name"], "cat");
}

TEST_F(Driving, AHostsGuestCanBeSingledOutAndWaitedFor) {
    serve();
    Process waiting = start({"ctl", "--control", control, "wait", "--timeout", "200"});
    paint("ff0000");
    EXPECT_EQ(waiting.finish().code, 0);
    join();
    EXPECT_EQ(nlohmann::json::parse(succeed({"status", "--json", "--guest", "2"}))["guests"].size(),
              1);
    EXPECT_THAT(succeed({"metrics", "--guest", "2"}),
                AllOf(HasSubstr("{guest=\"2\""), Not(HasSubstr("{guest=\"1\""))));
    expect_failure(ctl({"status", "--guest", "99"}), 1, "there is no guest 99");
}

TEST_F(Driving, AWaitEndsWithItsGuest) {
    Process& guest = launch({PAINTER, "336699", "shown"});
    Process waiting =
        start({"ctl", "--control", control, "wait", "--title", "none", "--timeout", "86400"});
    succeed({"wait", "--frames", "10", "--timeout", "200"});
    EXPECT_EQ(guest.finish().code, 0);
    EXPECT_EQ(waiting.finish().code, 1);
}

TEST_F(Driving, ControlAndTheDisplaysModeOutlastARenderer) {
    launch({PAINTER, "0000ff", "shown"}, {"--display", "64x48"});
    await_window();
    succeed({"display", "--size", "100x48"});
    Descendant(status()[0]["renderer_pid"]).send_signal(SIGKILL);
    wait_until([&] { return status()[0]["restarts"] == 1; });
    succeed({"wait", "--window", "--frames", "2", "--timeout", "200"});
    EXPECT_EQ(screenshot(1).image.width, 100);
}

}  // namespace
}  // namespace goldpipe::test
