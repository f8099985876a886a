// A school of goldfish circling through a golden pipe. It is an ordinary EGL and GL ES 3.0 program
// that runs on any driver. The shaders do all the moving, so a frame is a few dozen small calls.
#include <algorithm>
#include <chrono>
#include <optional>
#include <thread>

#include "launcher/demos/canvas.h"
#include "launcher/demos/screenshot.h"
#include "launcher/demos/shaders.h"
#include "launcher/demos/surface.h"
#include "transport/system/log.h"

namespace goldpipe::demo {
namespace {

using Clock = std::chrono::steady_clock;

constexpr Size kWindowSize{960, 540};
constexpr Size kStillSize{1920, 1080};
constexpr std::chrono::microseconds kFrameTime{1'000'000 / 60};
constexpr int kFish = 72;

struct Options {
    bool headless = false;
    std::optional<std::string> screenshot;
};

class Aquarium {
public:
    void draw(float seconds, Size size) const {
        glViewport(0, 0, size.width, size.height);
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        glEnable(GL_DEPTH_TEST);

        // Near things first, so that the depth test saves shading what they hide.
        glEnable(GL_CULL_FACE);
        fish_.draw(seconds, size);
        glDisable(GL_CULL_FACE);
        for (const Surface* each : {&pipe_, &weeds_, &sand_, &backdrop_}) each->draw(seconds, size);

        glEnable(GL_BLEND);
        glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
        glDepthMask(GL_FALSE);
        for (const Surface* each : {&fins_, &bubbles_}) each->draw(seconds, size);
        glDepthMask(GL_TRUE);
        glDisable(GL_BLEND);
    }

private:
    Surface fish_{{{shaders::swimming, shaders::fish}, 8, 8, kFish}};
    Surface fins_{{{shaders::swimming, shaders::fin}, 10, 2, kFish}};
    Surface pipe_{{{shaders::pipe}, 96, 24}};
    Surface weeds_{{{shaders::weed}, 10, 1, 70}};
    Surface sand_{{{shaders::sand}, 24, 24}};
    Surface backdrop_{{{shaders::backdrop}, 160, 8}};
    Surface bubbles_{{{shaders::bubble}, 1, 1, 80}};
};

void animate(X11Window& window, const Canvas& canvas, const Options& options) {
    const Aquarium aquarium;
    const Clock::time_point start = Clock::now();
    for (Clock::time_point due = start;; due = std::max(due + kFrameTime, Clock::now())) {
        std::this_thread::sleep_until(due);
        const Size size = window.size();
        aquarium.draw(std::chrono::duration<float>(Clock::now() - start).count(), size);
        if (!window.handle_events()) {
            // Not presented, since that would leave nothing to read.
            if (options.screenshot) save_screenshot(*options.screenshot, size);
            return;
        }
        canvas.present();
    }
}

/// False if no window could be opened.
bool show_in_window(const Options& options) {
    std::optional<X11Window> window;
    std::optional<Canvas> canvas;
    try {
        canvas.emplace(window.emplace("goldpipe", kWindowSize));
    } catch (const std::runtime_error& error) {
        log_line(std::string("no window (") + error.what() + "), so the demo saves a picture");
        return false;
    }
    animate(*window, *canvas, options);
    return true;
}

void save_still(const Options& options) {
    const Canvas canvas(kStillSize);
    Aquarium().draw(0, kStillSize);
    save_screenshot(options.screenshot.value_or("goldpipe-demo.png"), kStillSize);
    canvas.present();
}

Options parse_options(const std::vector<std::string>& words) {
    Options options;
    for (auto word = words.begin(); word != words.end(); ++word) {
        if (*word == "--headless") {
            options.headless = true;
        } else if (*word == "--screenshot" && ++word != words.end()) {
            options.screenshot = *word;
        } else {
            throw std::invalid_argument("the demo takes [--headless] [--screenshot FILE.png]");
        }
    }
    return options;
}

}  // namespace
}  // namespace goldpipe::demo

int main(int argc, char** argv) {
    using namespace goldpipe::demo;
    try {
        const Options options = parse_options({argv + 1, argv + argc});
        if (options.headless || !show_in_window(options)) save_still(options);
        return 0;
    } catch (const std::exception& error) {
        goldpipe::log_line(error.what());
        return 1;
    }
}
