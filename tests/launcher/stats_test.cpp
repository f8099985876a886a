#include <sys/stat.h>

#include <csignal>
#include <fstream>
#include <nlohmann/json.hpp>

#include "tests/launcher/launcher_fixture.h"

namespace goldpipe::test {
namespace {

using nlohmann::json;
using Stats = LauncherTest;

json idle_stats(const char* transport) {
    return {{"calls", 0},
            {"gl_calls", 0},
            {"round_trips", 0},
            {"bytes_to_host", 0},
            {"bytes_to_guest", 0},
            {"frames", 0},
            {"compositions", 0},
            {"programs_from_cache", 0},
            {"gpu_mode", "host"},
            {"transport", transport},
            {"processes", json::array()},
            {"costliest_calls", json::array()}};
}

TEST_F(Stats, ReplaceTheFileEvenIfTheProgramFails) {
    for (const char* const transport : {"shm", "unix", "tcp"}) {
        std::ofstream(folder / "[a, b].json") << std::string(1000, 'x');
        EXPECT_EQ(run_script("exit 9", {"--transport", transport, "--stats", "[a, b].json"}).code,
                  9);
        EXPECT_EQ(json::parse(read_file(folder / "[a, b].json")), idle_stats(transport));
    }
}

TEST_F(Stats, CountWhatTheGuestDrew) {
    ASSERT_EQ(run({"demo", "goldfish", "--stats", "stats.json"}).code, 0);
    const json stats = json::parse(read_file(folder / "stats.json"));
    EXPECT_EQ(stats["frames"], 1);
    EXPECT_GT(stats["round_trips"], 0);
    EXPECT_GT(stats["calls"], stats["round_trips"]);
    EXPECT_GT(stats["bytes_to_host"], 10'000);
    EXPECT_GT(stats["bytes_to_guest"], 0);
    EXPECT_GE(stats["compositions"], 1);
}

TEST_F(Stats, CanGoToANamedPipe) {
    ASSERT_EQ(::mkfifo((folder / "fifo").c_str(), 0600), 0);
    Process launcher = start({"run", "--stats", "fifo", "--", "true"});
    EXPECT_THAT(read_file(folder / "fifo"), HasSubstr("round_trips"));
    EXPECT_EQ(launcher.finish().code, 0);
}

TEST_F(Stats, AnUnwritableFileIsRefusedBeforeTheProgramStarts) {
    for (const std::string path : {"absent/stats.json", ".", ""}) {
        const Outcome outcome = run_script("echo started", {"--stats", path});
        EXPECT_EQ(outcome.code, 125);
        EXPECT_EQ(outcome.output, "");
        EXPECT_THAT(outcome.errors, IsOneLineWith("cannot write '" + path + "': "));
    }
}

TEST_F(Stats, AFailedWriteFailsTheRun) {
    const Outcome outcome = run_script(":", {"--stats", "/dev/full"});
    EXPECT_EQ(outcome.code, 125);
    EXPECT_THAT(outcome.errors, IsOneLineWith("No space left"));
}

TEST_F(Stats, AProgramThatCannotStartLeavesFilesAsTheyWere) {
    std::ofstream(folder / "old.json") << "precious";
    EXPECT_EQ(run({"run", "--stats", "old.json", "--", "./absent"}).code, 127);
    EXPECT_EQ(run({"run", "--stats", "new.json", "--", "./absent"}).code, 127);
    for (const char* const option : {"--record", "--trace"})
        EXPECT_EQ(run({"run", option, "old.json", "--", "./absent"}).code, 127);
    EXPECT_EQ(read_file(folder / "old.json"), "precious");
    EXPECT_FALSE(exists(folder / "new.json"));
}

TEST_F(Stats, AStuckRendererLeavesTheFileAsItWasAndFailsTheRun) {
    std::ofstream(folder / "old.json") << "precious";
    Session session = start_script(":", {"--stats", "old.json"});
    session.renderer.send_signal(SIGSTOP);
    const Outcome outcome = session.launcher.finish();
    EXPECT_EQ(outcome.code, 125);
    EXPECT_THAT(outcome.errors, HasSubstr("no counters to write to 'old.json'"));
    EXPECT_EQ(read_file(folder / "old.json"), "precious");
}

}  // namespace
}  // namespace goldpipe::test
