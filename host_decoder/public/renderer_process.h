// What a launcher must know to run a renderer.
//
// The renderer takes no arguments, and inherits one end of a control socket. It reads one Settings,
// and answers with kReady or kFailed. It then serves Requests until the socket closes.
//
// A host service attaches a launcher's connection to the Settings. The Notices then go there, and
// Requests come from both. So these layouts are a part of the wire protocol.
#pragma once

#include <array>
#include <cstdint>

#include "transport/wire/handshake.h"
#include "transport/wire/screen_messages.h"

namespace goldpipe::host {

inline constexpr const char* kRendererProgram = "goldpipe-renderer";
inline constexpr int kControlFd = 3;

/// With this one argument it prints a line for each EGL device of the host instead, and exits.
inline constexpr const char* kListDevicesArgument = "--list-devices";

inline constexpr std::int32_t kLargestDisplaySide = 8192;

struct DisplayMode {
    Extent extent{1280, 720};
    std::uint32_t refresh_nanoseconds = 16'666'667;

    [[nodiscard]] constexpr bool is_valid() const {
        return std::min(extent.width, extent.height) >= 1 &&
               std::max(extent.width, extent.height) <= kLargestDisplaySide &&
               refresh_nanoseconds >= 1'000'000 && refresh_nanoseconds <= 1'000'000'000;
    }
};

struct Settings {
    DisplayMode display;
    wire::Token token{};       ///< What guests must present. Empty admits any on a Unix socket.
    std::int32_t device = -1;  ///< As --list-devices numbers them, or negative for the best.
    std::uint8_t is_software = false;  ///< Mesa's CPU rasteriser, whatever the environment says.
    std::uint8_t wants_window = false;
    std::uint8_t keeps_x11_frames = false;  ///< For a screenshot of a guest with no other.
    std::uint8_t reserved = 0;
};
static_assert(sizeof(Settings) == 84);

struct Request {
    enum class Kind : std::uint32_t {
        kListen,      ///< A listening socket comes with it.
        kAdopt,       ///< A connection comes with it, whose Hello is still unread.
        kCount,       ///< Answered with kCounters.
        kScreenshot,  ///< Answered with kPicture.
        kWindDown,    ///< Lets the streams finish what they were sent. Answered with kCounters.
        kInput,
    };
    Kind kind;
    wire::InputEvent input;
};
static_assert(sizeof(Request) == 24);

/// What the renderer sends. `size` bytes follow.
struct Notice {
    enum class Kind : std::uint32_t {
        kReady,         ///< The name of the host's driver.
        kFailed,        ///< Why. The renderer then exits.
        kCounters,      ///< One Counters.
        kPicture,       ///< A PictureHeader and its rows.
        kWindowClosed,  ///< This one is not an answer, and may come at any time.
    };
    Kind kind;
    std::uint32_t size;
};

/// The last frame that showed a surface. Opaque RGBA rows follow, from the top.
struct PictureHeader {
    Extent extent;  ///< Zero if there has been none.
    std::uint32_t had_window = 0;
};

/// Totals over all of the guest's processes.
struct Counters {
    std::uint64_t calls = 0;  ///< Commands that crossed the pipe.
    std::uint64_t round_trips = 0;
    std::uint64_t bytes_to_host = 0;
    std::uint64_t bytes_to_guest = 0;
    std::uint64_t frames = 0;  ///< Calls of eglSwapBuffers.
    std::uint64_t compositions = 0;
    std::uint64_t programs_from_cache = 0;
};

}  // namespace goldpipe::host
