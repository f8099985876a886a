#include "host_decoder/virtio/edid.h"

#include <cmath>
#include <numeric>
#include <string_view>

namespace goldpipe::host::virtio {
namespace {

// No signal is timed by these, but a guest checks that there are some.
constexpr int kBlankColumns = 160;
constexpr int kBlankRows = 30;
constexpr int kSyncOffset = 8;
constexpr int kSyncWidth = 8;

constexpr int kSmallestSide = 64;  // Linux takes a smaller one for damage.
constexpr int kLargestSide = 4095;

}  // namespace

std::optional<Edid> make_edid(const wire::ScreenInfo& screen) {
    const auto [width, height] = screen.extent;
    const long clock = std::lround(1e5 * (width + kBlankColumns) * (height + kBlankRows) /
                                   screen.refresh_nanoseconds);  // In 10 kHz.
    if (std::min(width, height) < kSmallestSide || std::max(width, height) > kLargestSide ||
        clock < 1 || clock > UINT16_MAX)
        return std::nullopt;
    const int width_mm = std::lround(width * 25.4 / screen.dpi);
    const int height_mm = std::lround(height * 25.4 / screen.dpi);

    Edid edid{};
    const auto put = [&](std::size_t offset, std::initializer_list<long> bytes) {
        std::ranges::copy(bytes, edid.begin() + offset);
    };
    const auto upper_nibbles = [](int first, int second) {
        return (first >> 8) << 4 | second >> 8;
    };

    put(0, {0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0});
    put(8, {0x1d, 0x90});                                    // "GLP", in 5 bits a letter.
    put(17, {30, 1, 4});                                     // Made in 2020, to version 1.4.
    put(20, {0xa5, width_mm / 10, height_mm / 10, 120, 6});  // Digital, 8 bits, gamma 2.2, sRGB.
    put(25, {0xee, 0x91, 0xa3, 0x54, 0x4c, 0x99, 0x26, 0x0f, 0x50, 0x54});  // sRGB's primaries.
    std::fill_n(edid.begin() + 38, 16, 1);                                  // No standard timings.
    put(54, {clock, clock >> 8, width, kBlankColumns, upper_nibbles(width, kBlankColumns), height,
             kBlankRows, upper_nibbles(height, kBlankRows), kSyncOffset, kSyncWidth,
             kSyncOffset << 4 | kSyncWidth, 0, width_mm, height_mm,
             upper_nibbles(width_mm, height_mm), 0, 0, 0x1e});
    put(75, {0xfc});  // The name.
    std::ranges::copy(std::string_view("goldpipe\n    "), edid.begin() + 77);
    put(93, {0x10});  // Two descriptors that are not used.
    put(111, {0x10});
    edid.back() = -std::accumulate(edid.begin(), edid.end(), 0);
    return edid;
}

}  // namespace goldpipe::host::virtio
