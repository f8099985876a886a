// workload NAME FRAMES: prints the seconds that a frame took, and a checksum of the last picture.
#include <chrono>
#include <iostream>
#include <string_view>

#include "tests/support/canvas.h"
#include "tests/workloads/workloads.h"

namespace goldpipe::test {
namespace {

constexpr int kWarmUpFrames = 3;

void run(DrawFrame (*prepare)(), int frames) {
    const Canvas canvas({.width = kWorkloadSide, .height = kWorkloadSide});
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

    draw_frames(kWarmUpFrames);
    const auto start = std::chrono::steady_clock::now();
    draw_frames(frames);
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;

    const std::vector<Pixel> picture = read_pixels(kWorkloadSide, kWorkloadSide);
    if (glGetError() != GL_NO_ERROR) throw std::runtime_error("a GL call failed");
    const std::string_view bytes(reinterpret_cast<const char*>(picture.data()),
                                 picture.size() * sizeof(Pixel));
    std::cout << elapsed.count() / frames << ' ' << std::hash<std::string_view>()(bytes) << '\n';
}

}  // namespace
}  // namespace goldpipe::test

int main(int argc, char** argv) {
    try {
        const auto& all = goldpipe::test::workloads();
        if (argc != 3 || !all.contains(argv[1]) || std::atoi(argv[2]) <= 0) {
            std::cerr << "usage: workload NAME FRAMES, where NAME is one of:";
            for (const auto& [name, prepare] : all) std::cerr << ' ' << name;
            std::cerr << '\n';
            return 2;
        }
        goldpipe::test::run(all.at(argv[1]), std::atoi(argv[2]));
        return 0;
    } catch (const std::exception& error) {
        std::cerr << "workload: " << error.what() << '\n';
        return 1;
    }
}
