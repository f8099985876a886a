// A steady frame waits for the host only where the program asks it to.
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "tests/support/process.h"
#include "transport/api/word_list.h"

namespace goldpipe::test {
namespace {

struct Budget {
    const char* workload;
    int round_trips;
    int commands = 5000;
    bool needs_regions = false;
};

std::string checksum(Words command) {
    const Outcome outcome = Process(std::move(command)).finish();
    EXPECT_EQ(outcome.code, 0) << outcome.errors;
    return split_words(outcome.output).at(1);
}

class RoundTrips : public testing::TestWithParam<Budget> {
protected:
    /// Also checks the picture against the host driver's.
    static nlohmann::json stats_for(const char* transport, int frames) {
        const std::string path =
            testing::TempDir() + "goldpipe-stats-" + std::to_string(::getpid());
        const std::string count = std::to_string(frames);
        EXPECT_EQ(checksum({GOLDPIPE_PROGRAM, "run", "--transport", transport, "--stats", path,
                            "--", WORKLOAD_PROGRAM, GetParam().workload, count}),
                  checksum({WORKLOAD_PROGRAM, GetParam().workload, count}));
        nlohmann::json stats = nlohmann::json::parse(read_file(path));
        std::filesystem::remove(path);
        return stats;
    }
};

TEST_P(RoundTrips, StayWithinTheBudget) {
    constexpr int kExtraFrames = 12;
    // By then the guest has seen each question that it is going to be ready for.
    constexpr int kFirstFrames = 24;
    for (const char* transport : {"shm", "unix", "tcp"}) {
        if (GetParam().needs_regions && transport != std::string("shm")) continue;
        const nlohmann::json few = stats_for(transport, kFirstFrames);
        const nlohmann::json many = stats_for(transport, kFirstFrames + kExtraFrames);
        const auto extra = [&](const char* key) {
            return many[key].get<int>() - few[key].get<int>();
        };
        EXPECT_EQ(extra("frames"), kExtraFrames);
        EXPECT_LE(extra("round_trips"), GetParam().round_trips * kExtraFrames) << transport;
        EXPECT_LE(extra("calls"), GetParam().commands * kExtraFrames) << transport;
    }
}

INSTANTIATE_TEST_SUITE_P(
    Workloads, RoundTrips,
    testing::Values(Budget{"draws", 0}, Budget{"checked-draws", 1},
                    Budget{"toolkit", 0, 300 * 5 + 10 * 4 + 2}, Budget{"scene", 0, 1000 * 5 + 10},
                    Budget{"mapping", 0, 200 * 3 + 10}, Budget{"upload", 0}, Budget{"readback", 1},
                    Budget{"objects", 0}, Budget{"start-up", 3}, Budget{"async-readback", 1},
                    Budget{"async-readback", 0, 5000, true}, Budget{"volume-upload", 0},
                    Budget{"player", 0}, Budget{"browser", 0},
                    Budget{"immediate", 0, 302 * 1000 + 10}, Budget{"lists", 0},
                    Budget{"persistent", 0, 300, true}),
    [](const auto& each) {
        std::string name = each.param.workload;
        std::erase(name, '-');
        return name + (each.param.needs_regions ? "InRegions" : "");
    });

}  // namespace
}  // namespace goldpipe::test
