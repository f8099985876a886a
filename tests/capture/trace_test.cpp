// --trace, and the costs that --stats lists.

#include <nlohmann/json.hpp>
#include <set>

#include "tests/launcher/launcher_fixture.h"
#include "tests/support/waiting.h"

namespace goldpipe::test {
namespace {

using nlohmann::json;
using Trace = LauncherTest;

TEST_F(Trace, ShowsEveryStageOfAFrameOnOneClockAndNamesEachRoundTrip) {
    Process guest =
        start({"run", "--display", "32x32", "--trace", "trace.json", "--stats", "stats.json",
               "--control", "unix:control", "--", PAINTER, "336699", "shown"});
    ASSERT_EQ(run({"ctl", "--control", "unix:control", "wait", "--frames", "5"}).code, 0);
    EXPECT_FALSE(exists(folder / "trace.json")) << "it is not whole yet";
    ASSERT_EQ(guest.finish().code, 0);

    const json events = json::parse(read_file(folder / "trace.json"))["traceEvents"];
    std::map<std::string, std::vector<double>> starts;
    std::set<std::string> names;
    for (const json& event : events) {
        names.insert(event["ph"] == "M" ? event["args"]["name"] : event["name"]);
        if (event["ph"] == "X") starts[event["cat"]].push_back(event["ts"]);
    }
    EXPECT_THAT(names, testing::IsSupersetOf({"dequeue", "encode", "decode", "fence", "latch",
                                              "compose", "vsync", "glReadPixels",
                                              "eglCreateContext", "painter", "renderer (host)"}));
    EXPECT_THAT(names, Not(testing::Contains("round trip")));
    // The host's events lie among the guest's.
    EXPECT_LT(std::ranges::min(starts["round trip"]), std::ranges::min(starts["decode"]));
    EXPECT_LT(std::ranges::min(starts["dequeue"]), std::ranges::max(starts["compose"]));
    EXPECT_LT(std::ranges::min(starts["compose"]), std::ranges::max(starts["latch"]));

    const json stats = json::parse(read_file(folder / "stats.json"));
    const auto reads =
        std::ranges::find(stats["costliest_calls"], "glReadPixels",
                          [](const json& cost) { return cost["call"].get<std::string>(); });
    ASSERT_NE(reads, stats["costliest_calls"].end());
    EXPECT_EQ((*reads)["round_trips"], stats["frames"]);
}

TEST_F(Trace, AFailedWriteFailsTheRunButDoesNotStopTheProgram) {
    const Outcome outcome = run({"run", "--trace", "/dev/full", "--", PAINTER, "336699"});
    EXPECT_EQ(outcome.output, "drawn\n");
    EXPECT_EQ(outcome.code, 125);
    EXPECT_THAT(outcome.errors, IsOneLineWith("the trace stops here"));
}

}  // namespace
}  // namespace goldpipe::test
