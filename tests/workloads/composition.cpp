// composition layers COUNT: prints the seconds that the host takes to compose that many translucent
//     layers, each of which covers the display.
// composition pacing FRAMES: shows a light scene, and prints how many refreshes had no new frame.
// composition idle FRAMES: the same, but it then prints a line and waits for its input to end.

#include <algorithm>
#include <bit>
#include <cmath>
#include <iostream>

#include "goldpipe/android/hwcomposer.h"
#include "goldpipe/composer.h"
#include "goldpipe/window.h"
#include "gralloc_goldfish/hardware/gralloc.h"
#include "tests/support/canvas.h"

namespace goldpipe::test {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

double time_layers(std::size_t count) {
    const composer::DisplayInfo display = composer::Client().getDisplayInfo();
    const auto device = android::open_device<hwc_composer_device_1_t>(
        android::load_module(HWC_HARDWARE_MODULE_ID), HWC_HARDWARE_COMPOSER);
    const std::vector<std::uint32_t> pixels(display.width * display.height, 0x40201030);
    std::vector<std::shared_ptr<ANativeWindowBuffer>> buffers;
    std::vector<hwc_layer_1_t> memory(count + 1);
    auto* contents = new (memory.data()) hwc_display_contents_1_t{.numHwLayers = count};
    for (hwc_layer_1_t& layer : std::span(contents->hwLayers, count)) {
        buffers.push_back(window::createBuffer({display.width, display.height}));
        const Rect whole = Rect::of({display.width, display.height});
        android::upload(buffers.back()->handle, {reinterpret_cast<const std::byte*>(pixels.data()),
                                                 4U * display.width, whole})
            .wait();
        layer = {.handle = buffers.back()->handle,
                 .blending = HWC_BLENDING_PREMULT,
                 .displayFrame = std::bit_cast<hwc_rect_t>(whole),
                 .acquireFenceFd = -1,
                 .planeAlpha = 255};
        layer.sourceCropf = std::bit_cast<hwc_frect_t>(Crop::of(whole));
    }
    std::array<double, 9> times{};
    for (double& time : times) {
        android::check(device->prepare(device.get(), 1, &contents));
        android::check(device->set(device.get(), 1, &contents));
        const Clock::time_point start = Clock::now();
        Fence(Descriptor(contents->retireFenceFd)).wait();
        time = Seconds(Clock::now() - start).count();
        for (const hwc_layer_1_t& layer : std::span(contents->hwLayers, count))
            ::close(layer.releaseFenceFd);
    }
    std::ranges::sort(times);
    return times[times.size() / 2];
}

/// Every frame is shown for at least one refresh, so those that were missed show in the total.
long missed_refreshes(int frames, bool then_idles) {
    composer::Client client;
    const composer::DisplayInfo display = client.getDisplayInfo();
    const composer::Layer layer = client.createSurface(display.width, display.height);
    client.apply(composer::Transaction().show(layer));
    EGLDisplay egl = eglGetPlatformDisplay(EGL_PLATFORM_ANDROID_KHR, nullptr, nullptr);
    eglInitialize(egl, nullptr, nullptr);
    const Canvas canvas({.config = {EGL_ALPHA_SIZE, 0}}, egl);
    EGLSurface surface =
        eglCreatePlatformWindowSurface(egl, canvas.config, layer.getSurface(), nullptr);
    eglMakeCurrent(egl, surface, surface, canvas.context);
    const auto draw = [&](int count) {
        for (int frame = 0; frame < count; ++frame) {
            glDisable(GL_SCISSOR_TEST);
            clear_to(kBlue);
            glEnable(GL_SCISSOR_TEST);
            glScissor(frame * 4 % display.width, 200, 200, 200);
            clear_to(kWhite);
            eglSwapBuffers(egl, surface);
        }
        return Clock::now();
    };
    const Clock::time_point start = draw(60);
    const Seconds taken = draw(frames) - start;
    if (then_idles) {
        std::cout << std::endl;
        std::cin.get();
    }
    eglDestroySurface(egl, surface);
    return std::max(std::lround(taken / display.refresh_period) - frames, 0L);
}

}  // namespace
}  // namespace goldpipe::test

int main(int argc, char** argv) {
    using namespace goldpipe::test;
    const std::string_view task = argc == 3 ? argv[1] : "";
    if (task != "layers" && task != "pacing" && task != "idle") {
        std::cerr << "usage: composition layers COUNT | pacing FRAMES | idle FRAMES\n";
        return 2;
    }
    return -goldpipe::android::status_of([&] {
        const int number = std::atoi(argv[2]);
        std::cout << (task == "layers" ? time_layers(number)
                                       : missed_refreshes(number, task == "idle"))
                  << '\n';
    });
}
