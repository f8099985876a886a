// hwcomposer.goldfish.so and fb0, against pixels that are worked out on the CPU.

#include <gmock/gmock.h>

#include <cmath>

#include "goldpipe/android/hwcomposer.h"
#include "gralloc_goldfish/hardware/modules.h"
#include "tests/android/buffers.h"
#include "transport/guest/fence.h"

namespace goldpipe::test {
namespace {

constexpr Pixel kGround{40, 120, 200, 255};
constexpr Extent kTile{12, 8};

/// No two quarters are alike, and each channel is at most the alpha, as premultiplied ones are.
Pixel pattern(int x, int y) {
    constexpr std::array<Pixel, 4> kQuarters{
        {{255, 0, 66, 255}, {33, 165, 99, 170}, {82, 20, 49, 85}, {0, 0, 0, 0}}};
    return kQuarters[(x >= 4) + 2 * (y >= 2)];
}

Pixel yuv_pattern(int x, int y) {
    constexpr std::array<Pixel, 4> kQuarters{
        {{81, 90, 240}, {145, 54, 34}, {41, 240, 110}, {200, 128, 128}}};
    return kQuarters[(x >= 4) + 2 * (y >= 2)];
}

Pixel blended(Pixel source, Pixel below, int blending, double plane) {
    const double alpha = plane * (blending == HWC_BLENDING_NONE ? 1 : source[3] / 255.0);
    const double factor = blending == HWC_BLENDING_COVERAGE ? alpha : plane;
    for (int i = 0; i < 3; ++i)
        below[i] = std::min(255L, std::lround(source[i] * factor + below[i] * (1 - alpha)));
    return below;
}

/// Where a pixel of the tile goes: flipped first, and then turned clockwise.
std::pair<int, int> moved(int x, int y, int transform) {
    if ((transform & HAL_TRANSFORM_FLIP_H) != 0) x = kTile.width - 1 - x;
    if ((transform & HAL_TRANSFORM_FLIP_V) != 0) y = kTile.height - 1 - y;
    return (transform & HAL_TRANSFORM_ROT_90) != 0 ? std::pair(kTile.height - 1 - y, x)
                                                   : std::pair(x, y);
}

hwc_layer_1_t layer_of(const Buffer& buffer, hwc_rect_t frame) {
    hwc_layer_1_t layer{.handle = buffer->handle,
                        .blending = HWC_BLENDING_NONE,
                        .displayFrame = frame,
                        .acquireFenceFd = -1,
                        .releaseFenceFd = -1,
                        .planeAlpha = 255};
    layer.sourceCropf = {0, 0, 1.0f * buffer->width, 1.0f * buffer->height};
    return layer;
}

hwc_layer_1_t background() {
    return {.compositionType = HWC_BACKGROUND,
            .backgroundColor = std::bit_cast<hwc_color_t>(kGround)};
}

class Composition : public testing::Test {
protected:
    /// Returns the retire fence, and leaves each layer's composition type in `layers`.
    Fence submit(std::vector<hwc_layer_1_t>& layers) {
        std::vector<hwc_layer_1_t> memory(layers.size() + 1);
        auto* contents = new (memory.data())
            hwc_display_contents_1_t{.retireFenceFd = -1, .numHwLayers = layers.size()};
        std::ranges::copy(layers, contents->hwLayers);
        EXPECT_EQ(device->prepare(device.get(), 1, &contents), 0);
        EXPECT_EQ(device->set(device.get(), 1, &contents), 0);
        layers.assign(contents->hwLayers, contents->hwLayers + layers.size());
        for (const hwc_layer_1_t& layer : layers) {
            if (layer.compositionType == HWC_BACKGROUND || layer.compositionType == HWC_FRAMEBUFFER)
                continue;
            EXPECT_EQ(::close(layer.releaseFenceFd), 0);
        }
        return Fence(Descriptor(contents->retireFenceFd));
    }

    Screenshot compose(std::vector<hwc_layer_1_t> layers) {
        submit(layers).wait();
        return machine().screenshot();
    }

    const std::shared_ptr<hwc_composer_device_1_t> device =
        android::open_device<hwc_composer_device_1_t>(android::load_module(HWC_HARDWARE_MODULE_ID),
                                                      HWC_HARDWARE_COMPOSER);
};

TEST_F(Composition, MatchesTheCpuForEveryFormatTransformBlendModeAndAlpha) {
    std::vector<int> formats(kRgbFormats.begin(), kRgbFormats.end());
    formats.insert(formats.end(), kYuvFormats.begin(), kYuvFormats.end());
    for (const int format : formats) {
        const bool is_yuv = std::ranges::count(kYuvFormats, format) != 0;
        const bool is_opaque = format == HAL_PIXEL_FORMAT_RGBX_8888 ||
                               format == HAL_PIXEL_FORMAT_RGB_888 ||
                               format == HAL_PIXEL_FORMAT_RGB_565;
        const Buffer buffer = painted(format, kTile, is_yuv ? yuv_pattern : pattern);
        std::vector<hwc_layer_1_t> layers{background()};
        for (int i = 0; i < 8 * 3 * 2; ++i) {
            const bool is_turned = (i & HAL_TRANSFORM_ROT_90) != 0;
            const int x = i % 8 * 16;
            const int y = i / 8 * 16;
            hwc_layer_1_t& layer = layers.emplace_back(
                layer_of(buffer, {x, y, x + (is_turned ? 8 : 12), y + (is_turned ? 12 : 8)}));
            layer.transform = i % 8;
            layer.blending = std::array{HWC_BLENDING_NONE, HWC_BLENDING_PREMULT,
                                        HWC_BLENDING_COVERAGE}[i / 8 % 3];
            layer.planeAlpha = i < 24 ? 255 : 100;
        }
        const Screenshot screen = compose(layers);
        for (const hwc_layer_1_t& layer : std::span(layers).subspan(1)) {
            for (int i = 0; i < kTile.width * kTile.height; ++i) {
                const auto [x, y] = std::pair(i % kTile.width, i / kTile.width);
                Pixel source = is_yuv ? yuv_to_rgb(yuv_pattern(x, y)) : pattern(x, y);
                if (is_opaque) source[3] = 255;
                const auto [right, down] = moved(x, y, layer.transform);
                ASSERT_TRUE(is_near(
                    screen.at(layer.displayFrame.left + right, layer.displayFrame.top + down),
                    blended(source, kGround, layer.blending, layer.planeAlpha / 255.0), 2))
                    << "format " << format << ", transform " << layer.transform << ", blending "
                    << layer.blending << ", at " << x << ',' << y;
            }
            ASSERT_EQ(screen.at(layer.displayFrame.right, layer.displayFrame.bottom), kGround);
        }
    }
}

TEST_F(Composition, FiltersAScaledCropWithoutReachingPastIt) {
    const Buffer buffer = painted(HAL_PIXEL_FORMAT_RGBA_8888, {4, 1}, [](int x, int) {
        return std::array{kRed, kBlack, kWhite, kRed}[x];
    });
    hwc_layer_1_t layer = layer_of(buffer, {-8, 0, 56, 4});
    layer.sourceCropf = {1, 0, 3, 1};
    const Screenshot screen = compose({layer});
    for (int x = 0; x < 56; ++x) {
        const std::uint8_t grey = std::lround(255 * std::clamp((x + 8.5) / 32 - 0.5, 0.0, 1.0));
        EXPECT_TRUE(is_near(screen.at(x, 2), {grey, grey, grey, 255}, 2)) << x;
    }
    EXPECT_EQ(screen.at(56, 2), kBlack);
}

TEST_F(Composition, PutsTheFramebufferTargetWhereTheSkippedLayersWere) {
    const Buffer red = filled(kRed);
    const Buffer green = filled(kGreen);
    const Buffer blue = filled(kBlue);
    std::vector layers{layer_of(red, {0, 0, 30, 8}), layer_of(red, {}),
                       layer_of(blue, {0, 0, 10, 8}), layer_of(green, {0, 0, 20, 8})};
    layers[1].flags = HWC_SKIP_LAYER;
    layers[3].compositionType = HWC_FRAMEBUFFER_TARGET;
    submit(layers).wait();
    EXPECT_EQ((std::array{layers[0].compositionType, layers[1].compositionType,
                          layers[2].compositionType}),
              (std::array<int, 3>{HWC_OVERLAY, HWC_FRAMEBUFFER, HWC_OVERLAY}));
    const Screenshot screen = machine().screenshot();
    EXPECT_EQ((std::array{screen.at(5, 4), screen.at(15, 4), screen.at(25, 4)}),
              (std::array{kBlue, kGreen, kRed}));
}

TEST_F(Composition, TakesTheLayersOfVersion11) {
    const Buffer buffer = filled(kGreen);
    hwc_layer_1_t layer = layer_of(buffer, {0, 0, 8, 8});
    layer.sourceCrop = {0, 0, 8, 8};
    layer.planeAlpha = 0;
    EXPECT_EQ(compose({layer}).at(7, 7), kGreen);
}

TEST_F(Composition, WaitsOnTheHostForAnAcquireFence) {
    const Buffer red = filled(kRed);
    const Buffer green = filled(kGreen);
    compose({layer_of(red, {0, 0, 8, 8})});
    Fence drawn;
    std::optional<FenceTrigger> trigger(drawn);
    std::vector layers{layer_of(green, {0, 0, 8, 8})};
    layers[0].acquireFenceFd = drawn.duplicate();
    const Fence retired = submit(layers);
    EXPECT_FALSE(retired.wait(std::chrono::milliseconds(40)));
    EXPECT_EQ(machine().screenshot().at(0, 0), kRed);
    trigger.reset();
    retired.wait();
    EXPECT_EQ(machine().screenshot().at(0, 0), kGreen);
}

TEST_F(Composition, ComposesNothingWhileBlank) {
    const Buffer red = filled(kRed);
    const Buffer green = filled(kGreen);
    compose({layer_of(red, {0, 0, 8, 8})});
    ASSERT_EQ(device->blank(device.get(), 0, 1), 0);
    EXPECT_EQ(compose({layer_of(green, {0, 0, 8, 8})}).at(0, 0), kRed);
    ASSERT_EQ(device->blank(device.get(), 0, 0), 0);
    EXPECT_EQ(compose({layer_of(green, {0, 0, 8, 8})}).at(0, 0), kGreen);
    EXPECT_EQ(device->blank(device.get(), 1, 0), -EINVAL);
}

TEST_F(Composition, DescribesTheDisplayAndTicksOnItsPeriod) {
    const std::array<std::uint32_t, 5> attributes{HWC_DISPLAY_WIDTH, HWC_DISPLAY_HEIGHT,
                                                  HWC_DISPLAY_DPI_X, HWC_DISPLAY_VSYNC_PERIOD};
    std::array<std::int32_t, 4> values{};
    ASSERT_EQ(device->getDisplayAttributes(device.get(), 0, 0, attributes.data(), values.data()),
              0);
    EXPECT_THAT(values, testing::ElementsAre(kDisplay.width, kDisplay.height, 96'000, 16'666'667));

    static std::array<std::atomic<std::int64_t>, 2> ticks;
    static constexpr hwc_procs_t kProcs{.vsync = [](const hwc_procs_t*, int, std::int64_t time) {
        if (ticks[1] == 0) ticks[ticks[0] != 0] = time;
    }};
    device->registerProcs(device.get(), &kProcs);
    ASSERT_EQ(device->eventControl(device.get(), 0, HWC_EVENT_VSYNC, 1), 0);
    wait_until([] { return ticks[1] != 0; });
    EXPECT_GT(ticks[1], ticks[0]);
    EXPECT_EQ((ticks[1] - ticks[0]) % 16'666'667, 0);
}

TEST(Framebuffer, ShowsWhatIsPosted) {
    const auto device =
        android::open_device<framebuffer_device_t>(gralloc_module().common, GRALLOC_HARDWARE_FB0);
    ASSERT_EQ(device->width, kDisplay.width);
    const Buffer buffer = painted(device->format, kDisplay, pattern, GRALLOC_USAGE_HW_FB);
    ASSERT_EQ(device->post(device.get(), buffer->handle), 0);
    EXPECT_EQ(machine().screenshot().at(3, 1), pattern(3, 1));
    EXPECT_EQ(device->post(device.get(), nullptr), -EINVAL);
    EXPECT_EQ(device->setSwapInterval(device.get(), 2), -EINVAL);
}

}  // namespace
}  // namespace goldpipe::test
