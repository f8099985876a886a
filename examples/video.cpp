#include "examples/video.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <csignal>
#include <system_error>
#include <thread>
#include <utility>

#include "examples/canvas.h"

namespace goldpipe::demo {
namespace {

constexpr Size kSize{640, 360};
constexpr int kRidges = 4;
constexpr std::chrono::milliseconds kFrameTime{33};

struct Yuv {
    float y;
    float cb;
    float cr;
};

Yuv mix(const Yuv& from, const Yuv& to, float share) {
    share = std::clamp(share, 0.0f, 1.0f);
    return {from.y + (to.y - from.y) * share, from.cb + (to.cb - from.cb) * share,
            from.cr + (to.cr - from.cr) * share};
}

/// The sky behind the hills, which does not move.
std::vector<Yuv> paint_sky() {
    std::vector<Yuv> sky;
    for (int y = 0; y < kSize.height; ++y) {
        const float down = y / (0.62f * kSize.height);
        const Yuv air =
            mix(mix({44, 160, 126}, {112, 136, 172}, down * 1.5f), {186, 80, 168}, down * 3 - 2);
        for (int x = 0; x < kSize.width; ++x) {
            const float from_sun = std::hypot(x - 0.56f * kSize.width, y - 0.5f * kSize.height);
            sky.push_back(mix(air, {226, 100, 140},
                              std::max(36 - from_sun, 0.75f * std::exp(-from_sun / 70))));
        }
    }
    return sky;
}

/// Hills drift past at sunset, the nearer ones faster. YV12 is a plane of Y, then Cr, then Cb.
void paint(const ANativeWindow_Buffer& buffer, const std::vector<Yuv>& sky, float seconds) {
    auto* const luma = static_cast<std::uint8_t*>(buffer.bits);
    const int chroma_stride = (buffer.stride / 2 + 15) / 16 * 16;
    std::uint8_t* const cr = luma + buffer.stride * buffer.height;
    std::uint8_t* const cb = cr + chroma_stride * buffer.height / 2;
    std::array<Yuv, kRidges> shades{};
    std::array<std::array<float, kRidges>, kSize.width> tops{};
    for (int ridge = 0; ridge < kRidges; ++ridge) {
        shades[ridge] = mix({112, 132, 166}, {28, 140, 127}, ridge / (kRidges - 1.0f));
        for (int x = 0; x < kSize.width; ++x) {
            const float along =
                (x + seconds * 6 * (1 + ridge * ridge)) / (46 + 14 * ridge) + ridge * 5;
            tops[x][ridge] =
                208 + 33 * ridge + 13 * std::sin(along) + 6 * std::sin(along * 2.3f + 1);
        }
    }
    for (int y = 0; y < kSize.height; ++y) {
        for (int x = 0; x < kSize.width; ++x) {
            Yuv colour = sky[y * kSize.width + x];
            for (int ridge = 0; ridge < kRidges && y > tops[x][ridge]; ++ridge) {
                colour = y > tops[x][ridge] + 1 ? shades[ridge]
                                                : mix(colour, shades[ridge], y - tops[x][ridge]);
            }
            luma[y * buffer.stride + x] = colour.y;
            if ((x | y) % 2 != 0) continue;
            cr[y / 2 * chroma_stride + x / 2] = colour.cr;
            cb[y / 2 * chroma_stride + x / 2] = colour.cb;
        }
    }
}

}  // namespace

void play_video(const std::string& layer_token) {
    ::prctl(PR_SET_PDEATHSIG, SIGKILL);
    composer::Client client;
    const auto window =
        client.adoptSurface(layer_token, kSize.width, kSize.height, HAL_PIXEL_FORMAT_YV12);
    const std::vector<Yuv> sky = paint_sky();
    bool has_told = false;
    auto due = std::chrono::steady_clock::now();
    animate(client, [&](float seconds) {
        ANativeWindow_Buffer buffer{};
        if (window->perform(window.get(), NATIVE_WINDOW_LOCK, &buffer, nullptr) != 0) {
            throw std::runtime_error("the video cannot lock its window");
        }
        paint(buffer, sky, seconds);
        window->perform(window.get(), NATIVE_WINDOW_UNLOCK_AND_POST);
        // The end of its output tells the other process that there is a picture.
        if (!std::exchange(has_told, true)) {
            client.applyAndWait();
            ::dup2(STDERR_FILENO, STDOUT_FILENO);
        }
        std::this_thread::sleep_until(due += kFrameTime);
    });
    ::pause();
}

VideoProcess::VideoProcess(const std::string& layer_token) {
    std::array<int, 2> output{};
    if (::pipe2(output.data(), O_CLOEXEC) != 0)
        throw std::system_error(errno, std::generic_category());
    posix_spawn_file_actions_t actions;
    ::posix_spawn_file_actions_init(&actions);
    ::posix_spawn_file_actions_adddup2(&actions, output[1], STDOUT_FILENO);
    std::string name = "goldpipe-demo-video";
    std::string token = layer_token;
    const std::array<char*, 3> arguments{name.data(), token.data(), nullptr};
    const int error =
        ::posix_spawn(&pid_, "/proc/self/exe", &actions, nullptr, arguments.data(), environ);
    ::posix_spawn_file_actions_destroy(&actions);
    ::close(output[1]);
    for (char unused = 0; ::read(output[0], &unused, 1) > 0;) {
    }
    ::close(output[0]);
    if (error != 0)
        throw std::system_error(error, std::generic_category(), "cannot start the video");
}

VideoProcess::~VideoProcess() {
    ::kill(pid_, SIGKILL);
    ::waitpid(pid_, nullptr, 0);
}

}  // namespace goldpipe::demo
