// A run of the test's own that serves `goldpipe ctl`, and ways to look at its video.
#pragma once

#include <cmath>
#include <csignal>
#include <fstream>

#include "tests/service/service_fixture.h"

namespace goldpipe::test {

class ScriptingTest : public ServiceTest {
protected:
    ScriptingTest() { environment["LC_ALL"] = "C.UTF-8"; }

    /// It ends with its input, or else must be told to.
    Process& launch(const Words& program, const Words& options = {}) {
        return guests.emplace_back(
            Words{goldpipe, "run", "--control", control} + options + Words{"--"} + program,
            [this] { enter_environment(); });
    }

    /// Returns its output.
    std::string succeed(const Words& arguments) const {
        const Outcome outcome = ctl(arguments);
        EXPECT_EQ(outcome.code, 0) << outcome.errors;
        return outcome.output;
    }
    void await_window() const { succeed({"wait", "--timeout", "200"}); }

    static void expect_failure(const Outcome& outcome, int code, const std::string& cause) {
        EXPECT_EQ(outcome.code, code);
        EXPECT_THAT(outcome.errors, IsOneLineWith(cause));
    }

    Outcome tool(const Words& command) const {
        return Process(command, [this] { enter_environment(); }).finish();
    }

    /// The time of each frame. Empty if there is no such video.
    std::vector<double> times_of(const std::string& video) const {
        std::istringstream lines(tool({"ffprobe", "-v", "error", "-show_entries", "packet=pts_time",
                                       "-of", "csv=p=0", "file:" + video})
                                     .output);
        return {std::istream_iterator<double>(lines), {}};
    }

    Picture last_frame_of(const std::string& video) const {
        const std::size_t count = times_of(video).size();
        const Outcome outcome = tool({"ffmpeg", "-v", "error", "-y", "-i", "file:" + video, "-vf",
                                      "select=eq(n\\," + std::to_string(count - 1) + ")",
                                      "-frames:v", "1", "frame.png"});
        EXPECT_EQ(outcome.errors, "");
        return Picture(folder / "frame.png");
    }

    static bool is_near(Colour a, Colour b, int tolerance = 12) {
        return std::max({std::abs(a.red - b.red), std::abs(a.green - b.green),
                         std::abs(a.blue - b.blue)}) <= tolerance;
    }

    /// A video has less colour than its picture, but one letter that differs would be noticed.
    static void expect_alike(const Picture& frame, const Picture& picture) {
        ASSERT_EQ(frame.image.width, picture.image.width);
        ASSERT_EQ(frame.image.height, picture.image.height);
        const auto brightness = [](Colour c) {
            return 0.3 * c.red + 0.59 * c.green + 0.11 * c.blue;
        };
        int unlike = 0;
        for (std::size_t i = 0; i < frame.pixels.size(); ++i)
            unlike += std::abs(brightness(frame.pixels[i]) - brightness(picture.pixels[i])) > 64;
        EXPECT_LT(unlike, 4);
    }
};

}  // namespace goldpipe::test
