// What a run says of itself: --require-pipe, each process's figures, failed calls, and its log.

#include "tests/scripting/scripting_fixture.h"

namespace goldpipe::test {
namespace {

using testing::ContainsRegex;

constexpr const char* kRound = "goes round the pipe";

class Evidence : public ScriptingTest {
protected:
    /// Draws through the pipe, and then with `env CHANGES` until the log has spoken of that.
    Outcome go_round(const std::string& changes, const Words& options) {
        // A VM sees only the working directory.
        std::filesystem::copy(PAINTER, folder / "painter",
                              std::filesystem::copy_options::skip_existing);
        environment["LD_LIBRARY_PATH"] = canonical(goldpipe.parent_path() / "../lib/goldpipe");
        const std::string script =
            "./painter 336699 < /dev/null && env " + changes + " ./painter 336699";
        Process guest = start(Words{"run"} + options + Words{"--", "sh", "-c", script});
        await_warning(guest);
        return guest.finish();
    }

    static void await_warning(const Process& guest) {
        wait_until([&, launcher = Descendant(guest.pid())] {
            return guest.errors_so_far().find(kRound) != std::string::npos || launcher.has_ended();
        });
    }

    /// Of the process with this name.
    [[nodiscard]] nlohmann::json figures_of(const std::string& name) const {
        const auto stats = nlohmann::json::parse(read_file(folder / "stats.json"));
        for (const nlohmann::json& process : stats["processes"]) {
            if (process["name"] == name) return process;
        }
        throw std::runtime_error("there is no " + name + " in " + stats.dump());
    }
};

TEST_F(Evidence, AProgramThatDrawsThroughThePipeKeepsItsStatus) {
    const Outcome outcome = run_script("'" PAINTER "' 336699 shown; exit 7", {"--require-pipe"});
    EXPECT_EQ(outcome.code, 7);
    EXPECT_EQ(outcome.errors, "");
    EXPECT_EQ(run({"demo", "boot", "--require-pipe", "--transport", "tcp"}).code, 0);
}

TEST_F(Evidence, AnotherDriverGetsOneLineAndFailsARunThatRequiresThePipe) {
    const std::string changes = "-u __EGL_VENDOR_LIBRARY_FILENAMES";
    const Outcome warned = go_round(changes, {});
    EXPECT_EQ(warned.code, 0);
    EXPECT_THAT(warned.errors,
                AllOf(IsOneLineWith("'painter' goes round the pipe, and draws with "),
                      HasSubstr("removed __EGL_VENDOR_LIBRARY_FILENAMES")));
    const Outcome failed = go_round(changes, {"--require-pipe"});
    EXPECT_EQ(failed.code, 125);
    EXPECT_THAT(failed.errors, HasSubstr("--require-pipe: not all GL went through the pipe"));
}

TEST_F(Evidence, AnotherDriverIsNoticedAfterEveryProcessHasSlept) {
    const Outcome outcome =
        go_round("-u __EGL_VENDOR_LIBRARY_FILENAMES sh -c 'sleep 1; \"$@\"' sh", {});
    EXPECT_THAT(outcome.errors, IsOneLineWith("'painter' goes round the pipe"));
}

TEST_F(Evidence, AnotherDriverFailsARunInAVm) {
    const Outcome outcome =
        go_round("-u __EGL_VENDOR_LIBRARY_FILENAMES", {"--vm", "--require-pipe"});
    EXPECT_EQ(outcome.code, 125);
    EXPECT_THAT(outcome.errors, AllOf(HasSubstr("not all GL"), Not(HasSubstr("no GL call"))));
}

TEST_F(Evidence, AGlxProgramWhoseLibraryPathIsReplacedIsToldSo) {
    Process guest =
        start({"run", "--x11", "composer", "--", "env", "LD_LIBRARY_PATH=/opt", "glxgears"});
    await_warning(guest);
    guest.send_signal(SIGTERM);
    EXPECT_THAT(guest.finish().errors, ContainsRegex("'glxgears' goes .* removed LD_LIBRARY_PATH"));
}

TEST_F(Evidence, AFallbackToSoftwareFailsARunThatRequiresThePipe) {
    const Outcome whole =
        run_script("echo started", {"--require-pipe", "--connect", "unix:absent"});
    expect_failure(whole, 125, "--require-pipe: cannot use the host at unix:");
    EXPECT_EQ(whole.output, "");
    expect_failure(run_script(":", {"--require-pipe", "--gpu", "software"}), 125, "--gpu software");

    const Outcome one = go_round(
        "GOLDPIPE_PROPERTIES='ro.kernel.qemu=1\nqemu.gles=1' "
        "GOLDPIPE_ADDRESS=unix:absent XDG_RUNTIME_DIR=\"$PWD\"",
        {"--require-pipe"});
    EXPECT_EQ(one.code, 125);
    EXPECT_THAT(one.errors, HasSubstr("draws with goldpipe's software driver"));
}

TEST_F(Evidence, AWindowWithNoGlFailsARunThatRequiresThePipeButItsFramesCount) {
    for (const Words& terminal : {Words{"foot"}, Words{"xterm", "-e"}}) {
        Process& guest =
            launch(terminal + Words{"cat"}, {"--require-pipe", "--stats", "stats.json"});
        await_window();
        succeed({"key", "leftctrl", "d"});
        const Outcome outcome = guest.finish();
        EXPECT_EQ(outcome.code, 125);
        EXPECT_THAT(outcome.errors, HasSubstr("--require-pipe: no GL call went through the pipe"));

        const auto stats = nlohmann::json::parse(read_file(folder / "stats.json"));
        EXPECT_GT(stats["calls"], 0);
        EXPECT_EQ(stats["gl_calls"], 0);
        EXPECT_GT(stats["frames"], 0);
        EXPECT_EQ(figures_of(terminal.front())["frames"], stats["frames"]);
        EXPECT_EQ(figures_of(terminal.front())["swaps"], 0);
    }
}

TEST_F(Evidence, EachProcessHasFiguresOfItsOwn) {
    const Outcome outcome = run_script("'" BLUNDERER "'; echo $$; exec '" PAINTER "' 336699 shown",
                                       {"--stats", "stats.json"});
    ASSERT_EQ(outcome.code, 0);
    EXPECT_EQ(figures_of("painter")["pid"], std::stoi(outcome.output));
    EXPECT_EQ(figures_of("painter")["frames"], 1);
    EXPECT_GT(figures_of("blunderer")["gl_calls"], 5);
    EXPECT_EQ(figures_of("blunderer")["frames"], 0);
    EXPECT_EQ(figures_of("goldpipe-composer")["gl_calls"], 0);

    const auto stats = nlohmann::json::parse(read_file(folder / "stats.json"));
    int calls = 0;
    for (const nlohmann::json& process : stats["processes"]) calls += process["calls"].get<int>();
    EXPECT_EQ(calls, stats["calls"]);
}

TEST_F(Evidence, ADumpHasEglCallsResultsErrorsAndLogs) {
    ASSERT_EQ(run({"run", "--record", "capture", "--", BLUNDERER}).code, 0);
    EXPECT_THAT(run({"replay", "capture", "--dump"}).output,
                AllOf(ContainsRegex("eglInitialize\\(dpy=0x[0-9a-f]+, [^\n]* -> EGL_TRUE"),
                      ContainsRegex("eglChooseConfig[^\n]*EGL_RED_SIZE=8[^\n]*, num_config=[1-9]"),
                      ContainsRegex("eglMakeCurrent[^\n]*\n(.*\n)*.*glClear\\("),
                      HasSubstr("glGetError() -> GL_INVALID_VALUE\n")));

    const Outcome errors = run({"replay", "capture", "--dump", "--errors"});
    EXPECT_EQ(errors.code, 0);
    EXPECT_THAT(
        errors.output,
        MatchesRegex("# in frame 1\n"
                     "([0-9]+: CreateContext[^\n]*EGL_BAD_MATCH\n)?"
                     "[0-9]+: eglCreateContext[^\n]*\\{EGL_CONTEXT_[A-Z]*_VERSION=9\\}\\) -> "
                     "NULL, EGL_BAD_MATCH\n"
                     "[0-9]+: glLineWidth\\(width=-1\\) -> GL_INVALID_VALUE\n"
                     "[0-9]+: glEnable\\(cap=GL_TEXTURE_MIN_FILTER\\) -> GL_INVALID_ENUM\n"
                     "[0-9]+: glCompileShader[^\n]* -> not compiled, "
                     "log=\"[^\n]*undeclared_fish[^\n]*\n"));
    expect_failure(run({"replay", "capture", "--errors"}), 2, "--dump");
}

TEST_F(Evidence, ADumpFindsNoErrorsBetweenBeginAndEnd) {
    Process& guest = launch({"glxgears"}, {"--record", "capture"});
    succeed({"wait", "--window", "--frames", "2", "--timeout", "200"});
    guest.send_signal(SIGTERM);
    guest.finish();
    EXPECT_THAT(run({"replay", "capture", "--dump"}).output, HasSubstr("glBegin("));
    EXPECT_EQ(run({"replay", "capture", "--dump", "--errors"}).output, "");
}

TEST_F(Evidence, AComposerThatIsKilledUnderAProgramThatSwapsGetsOneLine) {
    for (const std::string kind : {"wayland", "xcb", "xlib", "layer"}) {
        Session session = start_script("exec '" SWAPPER "' " + kind, {"--x11", "composer"});
        ASSERT_EQ(session.launcher.read_line(), "drawn");
        const Descendant composer = session.supervisor.child_named("goldpipe-composer");
        composer.send_signal(SIGKILL);
        wait_until([&] { return !session.launcher.errors_so_far().empty(); });
        const Outcome outcome = session.launcher.finish();
        EXPECT_EQ(outcome.output, "done\n") << kind;
        EXPECT_THAT(outcome.errors, IsOneLineWith("the composer was killed")) << kind;
    }
}

}  // namespace
}  // namespace goldpipe::test
