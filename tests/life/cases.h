// What every case has: a process of its own, an alarm, and ways to start further processes.
#pragma once

#include <gtest/gtest.h>

#include <chrono>
#include <future>

#include "tests/support/canvas.h"
#include "tests/support/process.h"

namespace goldpipe::test {

struct Settings {
    /// The cases draw on the host's own driver, which shows that their expectations are right.
    bool is_host_driver = false;
    /// A case that has run for this long is taken to hang.
    std::chrono::seconds patience{60};
    /// What run_second_part() gave to this process. It is empty in a case's first part.
    std::string message;
};
const Settings& settings();

inline bool is_second_part() {
    return !settings().message.empty();
}

struct SecondPart {
    Words prefix;  ///< The command that it runs under, if any.
    std::string message = "none";
    std::function<void()> prepare;  ///< Runs in the new process, before the exec.
};
/// Runs the current case again in a new process, in which is_second_part() is true.
testing::AssertionResult run_second_part(const SecondPart& part);
testing::AssertionResult has_succeeded(const Outcome& outcome);

/// A prefix that gives the second part a renderer and a composer of its own, on this run's pipe.
Words own_run(const Words& options = {});

class ScratchFolder {
public:
    ScratchFolder();
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;
    ~ScratchFolder();

    std::string operator/(const char* name) const { return path_ / name; }

private:
    std::filesystem::path path_;
};

/// There are no pixels if the file cannot be read.
std::vector<Pixel> read_png(const std::string& path);

/// LeakSanitizer has to trace the process as it exits, which takes rights that a case may give up.
void skip_leak_check();

/// Draws with a new program and texture in the current context, and checks a pixel.
void expect_to_draw(Pixel colour);

/// The future's destructor joins the thread, and its get() passes on an exception.
template <typename Work>
auto on_new_thread(Work work) {
    return std::async(std::launch::async, std::move(work));
}

/// Names a parameterised case after the `name` of each of its parameters.
struct ByName {
    template <typename Parameter>
    std::string operator()(const testing::TestParamInfo<Parameter>& each) const {
        return each.param.name;
    }
    template <typename... Parameters>
    std::string operator()(const testing::TestParamInfo<std::tuple<Parameters...>>& each) const {
        const auto join = [](const auto&... part) {
            return ((std::string("_") + part.name) + ...);
        };
        return std::apply(join, each.param).substr(1);
    }
};

/// A parameter that is something to do.
template <typename... Arguments>
struct Action {
    const char* name;
    void (*run)(Arguments...);

    friend void PrintTo(const Action& action, std::ostream* text) { *text << action.name; }
};

inline void draw_on_new_canvas(Pixel colour) {
    const Canvas canvas;
    expect_to_draw(colour);
}

inline void draw_on_new_thread(Pixel colour) {
    on_new_thread([colour] { draw_on_new_canvas(colour); }).get();
}

}  // namespace goldpipe::test
