// The fixed parts of the messages for colour buffers, fences, composition, input and cursors.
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

inline constexpr std::uint32_t kUnscaledDpi = 96;

struct ScreenInfo {
    Extent extent;
    std::uint32_t dpi = 0;  ///< kUnscaledDpi times the display's scale.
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
inline constexpr std::size_t kMostDamageRects = 16;

struct InputEvent {
    enum class Kind : std::uint32_t {
        kKey,      ///< `code` is a Linux KEY_*.
        kButton,   ///< `code` is a Linux BTN_*.
        kMotion,   ///< To (x, y) on the display.
        kScroll,   ///< By (x, y) notches, rightwards and downwards.
        kLeave,    ///< The pointer has left the display.
        kDisplay,  ///< The display's mode may have changed.

        // A guest passes over a kind that it does not know.
        kRelativeMotion,  ///< By (x, y), while the pointer is locked.
        kRelease,         ///< The user has taken the pointer back, until the next click.
        kTouch,           ///< Finger `code` is at (x, y), or has been lifted if not `is_pressed`.
        /// From an input method. `code` has up to four bytes of UTF-8, the first in its lowest
        /// bits, and `is_pressed` says that more follow.
        kText,
        kDraft,      ///< The same for text that is still being composed. It replaces the last.
        kClipboard,  ///< There is new text for ReadClipboard.
        /// The key that gives the X11 keysym `code`, whether or not the guest's layout has one.
        kSymbol,
        /// The events up to the next kReceipt belong together, and are held until it has come.
        kBatch,
        kReceipt,  ///< Asks for a Report, numbered `code`, of how the batch has fared.
        kSurvey,   ///< Asks for a Report, numbered `code`, of the windows that are on show.
    };

    Kind kind = Kind::kLeave;
    std::uint32_t code = 0;
    std::uint32_t is_pressed = 0;
    float x = 0;
    float y = 0;
};
static_assert(sizeof(InputEvent) == 20);

/// What the guest would like of the host's input. A guest that has sent these takes kTouch.
struct InputWishes {
    enum class Pointer : std::uint32_t { kFree, kConfined, kLocked };

    Pointer pointer = Pointer::kFree;
    Rect confinement;
    std::uint32_t takes_text = 0;
    Rect caret;  ///< An input method puts its own window beside this.

    bool operator==(const InputWishes&) const = default;
};
static_assert(sizeof(InputWishes) == 40);

/// Why some of a batch of input reached no program.
enum class InputLoss : std::uint32_t {
    kNone,
    kNoKeyboardFocus,
    kNothingUnderPointer,
    kNoWindow,
    kUnread,    ///< The program has stopped reading its events.
    kNoSuchKey  ///< For a symbol, where the program takes only key codes.
};

struct WindowFacts {
    enum class Kind : std::uint32_t { kWayland, kX11, kLayer };
    static constexpr std::size_t kLongestTitle = 1024;

    std::uint32_t id = 0;  ///< From 1. A composer never gives it to another window.
    Kind kind = Kind::kWayland;
    Rect place;  ///< Without its frame.
    std::uint32_t has_keyboard = 0;
    std::uint32_t title_size = 0;
};
static_assert(sizeof(WindowFacts) == 32);

inline constexpr std::size_t kMostReportedWindows = 256;

struct Cursor {
    enum class Shape : std::uint32_t {
        kArrow,
        kHidden,
        kPicture,
        kAcross,   ///< An arrow with two heads, like the three that follow.
        kUpright,  ///< |
        kFalling,  ///< From the top left to the bottom right.
        kRising,
    };
    static constexpr std::int32_t kLargestSide = 256;

    Shape shape = Shape::kArrow;
    Extent extent;  ///< The rest is for a picture, in the display's pixels.
    std::int32_t hot_x = 0;
    std::int32_t hot_y = 0;
};
static_assert(sizeof(Cursor) == 20);

/// The most text that passes between the clipboards of the host and the guest, in bytes.
inline constexpr std::size_t kLongestClipboard = 256 << 10;

}  // namespace goldpipe::wire
