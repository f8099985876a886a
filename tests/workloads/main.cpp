// workload NAME FRAMES [SCALE [WARM-UP FRAMES]]: prints the seconds that a frame took, a checksum
// of the last picture, and the process's peak memory in KiB.

#include <chrono>
#include <fstream>
#include <iostream>

#include "tests/support/canvas.h"
#include "tests/workloads/workloads.h"

namespace goldpipe::test {
namespace {

long peak_kibibytes() {
    std::ifstream status("/proc/self/status");
    long peak = 0;
    for (std::string word; status >> word;) {
        if (word == "VmHWM:") status >> peak;
    }
    return peak;
}

void run(DrawFrame (*prepare)(), bool is_desktop, int frames, int warm_up) {
    CanvasOptions options = is_desktop ? kCompatibility : CanvasOptions();
    options.width = options.height = kWorkloadSide;
    const Canvas canvas(options);
    const DrawFrame draw = prepare();
    const auto draw_frames = [&](int count) {
        for (int frame = 0; frame < count; ++frame) {
            glClear(GL_COLOR_BUFFER_BIT);
            draw(frame);
            eglSwapBuffers(canvas.display, canvas.surface);
            glFlush();  // A pbuffer's swap need not.
        }
        glFinish();
    };
    draw_frames(warm_up);
    const auto start = std::chrono::steady_clock::now();
    draw_frames(frames);
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;

    const std::vector<Pixel> picture = read_pixels(kWorkloadSide, kWorkloadSide);
    if (glGetError() != GL_NO_ERROR) throw std::runtime_error("a GL call failed");
    const std::string_view bytes(reinterpret_cast<const char*>(picture.data()),
                                 picture.size() * sizeof(Pixel));
    std::cout << elapsed.count() / frames << ' ' << std::hash<std::string_view>()(bytes) << ' '
              << peak_kibibytes() << '\n';
}

}  // namespace
}  // namespace goldpipe::test

int main(int argc, char** argv) {
    try {
        const auto& desktop = goldpipe::test::desktop_workloads();
        auto all = goldpipe::test::workloads();
        all.insert(desktop.begin(), desktop.end());
        if (argc >= 4) goldpipe::test::scale = std::atoi(argv[3]);
        if (argc < 3 || argc > 5 || !all.contains(argv[1]) || std::atoi(argv[2]) <= 0 ||
            goldpipe::test::scale <= 0) {
            std::cerr << "usage: workload NAME FRAMES [SCALE [WARM-UP]], where NAME is one of:";
            for (const auto& [name, prepare] : all) std::cerr << ' ' << name;
            std::cerr << '\n';
            return 2;
        }
        goldpipe::test::run(all.at(argv[1]), desktop.contains(argv[1]), std::atoi(argv[2]),
                            argc == 5 ? std::atoi(argv[4]) : 3);
        return 0;
    } catch (const std::exception& error) {
        std::cerr << "workload: " << error.what() << '\n';
        return 1;
    }
}
