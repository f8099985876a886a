// The fixed parts of the messages for colour buffers, fences, composition and input.
// transport/api/messages.toml lists each message's fields.
#pragma once

#include <array>
#include <cstdint>

#include "transport/api/buffer_layout.h"

namespace goldpipe::wire {

/// Names a colour buffer. The host draws it at random, so only those who were told it can use it.
using BufferKey = std::array<std::uint8_t, 16>;

struct BufferShape {
    Extent extent;
    PixelFormat format = PixelFormat::kRgba8888;
    std::uint32_t usage = 0;  ///< Android's GRALLOC_USAGE_* bits.

    bool operator==(const BufferShape&) const = default;
};
static_assert(sizeof(BufferShape) == 16);

enum class BufferStatus : std::uint32_t { kUnknown, kGood, kNoMemory };

/// Counts the changes to a buffer's pixels. At 0 they are all zero bytes.
enum class Revision : std::uint64_t { kBlank = 0, kUnknown = ~std::uint64_t{0} };

/// How a YUV buffer's samples become RGB.
struct YuvEncoding {
    enum class Matrix : std::uint16_t { kBt601, kBt709, kBt2020 };

    Matrix matrix = Matrix::kBt601;
    std::uint16_t is_full_range = 0;

    bool operator==(const YuvEncoding&) const = default;
};

/// A point in a stream that the guest wants to hear of, when the GPU has passed it.
enum class Signal : std::uint64_t {};
/// A point in a stream that the host may not pass until the guest says so.
enum class Gate : std::uint64_t {};

struct ScreenInfo {
    Extent extent;
    std::uint32_t dpi = 0;
    std::uint32_t refresh_nanoseconds = 0;
    std::uint32_t has_window = 0;  ///< Whether anybody can see it.

    bool operator==(const ScreenInfo&) const = default;
};
static_assert(sizeof(ScreenInfo) == 20);

enum class Blend : std::uint32_t {
    kNone,           ///< The pixels' alpha is ignored.
    kPremultiplied,  ///< Their colours have been multiplied by it.
    kCoverage,       ///< They have not.
};

struct Layer {
    BufferKey buffer{};                    ///< All zeros for a solid colour.
    std::array<std::uint8_t, 4> colour{};  ///< RGBA, which then stands for every pixel.
    Crop source;
    Transform transform = Transform::kNone;
    Rect destination;
    Blend blend = Blend::kNone;
    float alpha = 1;

    /// `size` is its buffer's. Written so that a NaN fails.
    [[nodiscard]] constexpr bool is_valid(Extent size) const {
        const bool has_source = 0 <= source.left && source.left < source.right &&
                                source.right <= size.width && 0 <= source.top &&
                                source.top < source.bottom && source.bottom <= size.height;
        return (has_source || buffer == BufferKey{}) && transform <= Transform::kRotate270 &&
               blend <= Blend::kCoverage && 0 <= alpha && alpha <= 1 &&
               kEverywhere.contains(destination) && !destination.is_empty();
    }
};
static_assert(sizeof(Layer) == 64);

inline constexpr std::size_t kMostLayers = 1024;

struct InputEvent {
    enum class Kind : std::uint32_t {
        kKey,      ///< `code` is a Linux KEY_*.
        kButton,   ///< `code` is a Linux BTN_*.
        kMotion,   ///< To (x, y) on the display.
        kScroll,   ///< By (x, y) notches, rightwards and downwards.
        kLeave,    ///< The pointer has left the display.
        kDisplay,  ///< The display's mode may have changed.

    };

    Kind kind = Kind::kLeave;
    std::uint32_t code = 0;
    std::uint32_t is_pressed = 0;
    float x = 0;
    float y = 0;
};
static_assert(sizeof(InputEvent) == 20);

}  // namespace goldpipe::wire
