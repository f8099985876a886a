#include "tests/launcher/launcher_fixture.h"

namespace goldpipe::test {
namespace {

using CommandLine = LauncherTest;

TEST_F(CommandLine, PrintsTheVersion) {
    const Outcome outcome = run({"--version"});
    EXPECT_EQ(outcome.code, 0);
    EXPECT_EQ(outcome.output, "goldpipe " GOLDPIPE_VERSION "\n");
}

TEST_F(CommandLine, HelpListsTheCommandsAndTheirOptions) {
    const Outcome outcome = run({"--help"});
    EXPECT_EQ(outcome.code, 0);
    EXPECT_THAT(outcome.output, AllOf(HasSubstr("  run "), HasSubstr("  demo ")));
    EXPECT_THAT(run({"run", "--help"}).output,
                AllOf(HasSubstr("goldpipe run [OPTIONS] -- PROGRAM"), HasSubstr("shm|unix|tcp")));
    EXPECT_THAT(run({"demo", "--help"}).output,
                AllOf(HasSubstr("--screenshot"), HasSubstr("--stats")));
}

TEST_F(CommandLine, NamesEachMistakeInOneLine) {
    const std::map<Words, std::string> mistakes = {
        {{}, "a command is needed"},
        {{"fly"}, "unknown command 'fly'"},
        {{"run"}, "a program is needed"},
        {{"run", "--"}, "a program is needed"},
        {{"run", "true"}, "put -- before the program"},
        {{"run", "--fast", "--", "true"}, "unknown option '--fast'"},
        {{"run", "--transport", "pigeon", "--", "true"}, "pigeon"},
        {{"run", "--stats", "--", "true"}, "--stats"},
        {{"run", "--picture", "--", "true"}, "unknown option '--picture'"},
        {{"run", "--display", "9000x10", "--", "true"}, "each from 1 to 8192"},
        {{"run", "--display", "wide", "--", "true"}, "WIDTHxHEIGHT"},
        {{"run", "--gpu", "fast", "--", "true"}, "fast"},
        {{"run", "--connect", "pigeon", "--", "true"}, "unix:PATH"},
        {{"run", "--transport", "virtio-gpu", "--", "true"}, "needs --vm"},
        {{"run", "--vm", "--transport", "shm", "--", "true"}, "cannot reach a VM"},
        {{"run", "--cpus", "2", "--", "true"}, "--cpus requires --vm"},
        {{"run", "--vm", "--memory", "1G", "--", "true"}, "'1G' is not a whole number from 192"},
        {{"run", "--max-objects", "-1", "--", "true"}, "--max-objects"},
        {{"run", "--connect", "unix:a", "--watchdog", "1", "--", "true"}, "excludes"},
        {{"run", "--connect", "tcp:127.0.0.1:1", "--record", "a", "--", "true"}, "needs unix:PATH"},
        {{"run", "--connect", "tcp:0.0.0.0:1", "--", "true"}, "needs --tls-ca"},
        {{"run", "--stats", "a", "--trace", "./a", "--", "true"}, "named twice"},
        {{"replay"}, "FILE is required"},
        {{"replay", "a", "--screenshot", "a"}, "named twice"},
        {{"host"}, "host needs --listen"},
        {{"host", "--listen", "unix:a", "--socket-mode", "rw"}, "such as 660"},
        {{"ctl", "--control", "unix:a"}, "ctl needs a command"},
        {{"ctl", "--control", "unix:a", "key", "any"}, "'any' is no KEY_*"},
        {{"demo", "teapot"}, "teapot"},
        {{"demo", "goldfish", "twice"}, "unexpected argument 'twice'"},
        {{"demo", "--", "true"}, "demo takes no program"},
        {{"two\nlines"}, "two\\x0alines"},
    };
    for (const auto& [arguments, cause] : mistakes) {
        const Outcome outcome = run(arguments);
        EXPECT_EQ(outcome.code, 2) << cause;
        EXPECT_THAT(outcome.errors, IsOneLineWith(cause));
        EXPECT_EQ(outcome.output, "");
    }
}

TEST_F(CommandLine, PassesTheProgramsArgumentsUntouched) {
    EXPECT_EQ(
        run({"run", "--", "printf", "<%s>", "--help", "", "[a,b]", "--", "++", "$(x) *"}).output,
        "<--help><><[a,b]><--><++><$(x) *>");
}

}  // namespace
}  // namespace goldpipe::test
