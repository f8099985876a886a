// What a launcher must know to run a renderer.
//
// The renderer takes no arguments, and inherits one end of a control socket. It reads one Settings,
// and answers with kReady or kFailed. It then serves Requests until the socket closes, and answers
// each on the socket that it came by.
//
// A host service attaches a launcher's connection to the Settings. What is not an answer then goes
// there, and Requests come from both. So these layouts are a part of the wire protocol.
#pragma once

#include <array>
#include <cstdint>

#include "transport/wire/format.h"
#include "transport/wire/handshake.h"
#include "transport/wire/screen_messages.h"

namespace goldpipe::host {

inline constexpr const char* kRendererProgram = "goldpipe-renderer";
inline constexpr int kControlFd = 3;
/// With this one argument it describes each EGL device of the host instead, and exits.
inline constexpr const char* kListDevicesArgument = "--list-devices";

inline constexpr std::int32_t kLargestDisplaySide = 8192;

/// By quarter turns, clockwise.
inline constexpr std::array kRotations{Transform::kNone, Transform::kRotate90,
                                       Transform::kRotate180, Transform::kRotate270};

struct DisplayMode {
    Extent extent{1280, 720};
    std::uint32_t refresh_nanoseconds = 16'666'667;
    std::uint32_t quarter_turns = 0;  ///< Of the picture, which the guest knows nothing of.

    [[nodiscard]] constexpr bool is_valid() const {
        return std::min(extent.width, extent.height) >= 1 &&
               std::max(extent.width, extent.height) <= kLargestDisplaySide &&
               refresh_nanoseconds >= 1'000'000 && refresh_nanoseconds <= 1'000'000'000 &&
               quarter_turns < kRotations.size();
    }
};

/// What one guest may have. docs/security.md says what counts.
struct Limits {
    std::uint32_t gpu_mebibytes = 8192;
    std::uint32_t objects = 1'000'000;
    std::uint32_t contexts = 1024;
    std::uint32_t streams = 4096;
    std::uint32_t message_mebibytes = wire::kMaxBody >> 20;
    std::uint32_t handshake_milliseconds =
        std::chrono::milliseconds(wire::kHandshakeTimeout).count();
};

/// What all of a guest's large commands may take at once, while they are on their way.
constexpr std::uint32_t transit_mebibytes(const Limits& limits) {
    return std::max(std::min(limits.message_mebibytes, limits.gpu_mebibytes), 64U);
}

/// What a renderer's own memory may come to, whatever its accounts say. Drivers pad what they
/// allocate, and a heap keeps some of what has been freed.
constexpr std::uint64_t ceiling_mebibytes(const Limits& limits) {
    return std::uint64_t{2} * limits.gpu_mebibytes + std::uint64_t{2} * transit_mebibytes(limits) +
           768;
}

/// One byte, in which an old launcher leaves zeros and an old renderer sees nothing.
struct WindowSettings {
    static constexpr int kLargestScale = 4;

    std::uint8_t is_followed : 1 = false;  ///< The display takes its size, and the desktop's scale.
    std::uint8_t is_fullscreen : 1 = false;
    std::uint8_t shares_clipboard : 1 = false;
    std::uint8_t scale_quarters : 5 = 0;  ///< The display's scale, if the user has chosen it.
};

struct Settings {
    DisplayMode display;
    wire::Token token{};       ///< What guests must present. Empty admits any on a Unix socket.
    std::int32_t device = -1;  ///< As --list-devices numbers them, or negative for the best.
    std::uint8_t is_software = false;  ///< Mesa's CPU rasteriser, whatever the environment says.
    std::uint8_t wants_window = false;
    std::uint8_t keeps_x11_frames = false;  ///< For a screenshot of a guest with no other.
    std::uint8_t shows_x11_frames = false;  ///< On its own display, as a replay has no X server.
    std::uint8_t is_traced = false;
    // A host service decides these three, whatever a launcher has sent.
    std::uint8_t is_sandboxed = true;
    std::uint8_t keeps_driver_cache = true;  ///< One folder, which the user's other runs share.
    WindowSettings window;                   ///< It may withhold the clipboard.
    Limits limits;
    std::array<char, 64> name{};  ///< For people to know the guest by. Padded with zeros.
};
static_assert(sizeof(Settings) == 180);

struct Request {
    enum class Kind : std::uint32_t {
        kListen,      ///< A listening socket comes with it.
        kAdopt,       ///< A connection comes with it, whose Hello is still unread.
        kCount,       ///< Answered with kCounters.
        kScreenshot,  ///< Answered with kPicture.
        kWindDown,    ///< Lets the streams finish what they were sent. Answered with kCounters.
        kInput,       ///< Positions are on the picture, as it is turned.
        kSetDisplay,
        kStatus,      ///< Answered with kStatus.
        kTakeEvents,  ///< Answered with kEvents.
        // A socket comes with each of these.
        kObserve,       ///< One more for Requests, which may close at any time.
        kAttachGpu,     ///< A VMM's, for vhost-user.
        kAttachSerial,  ///< A VMM's, for a virtio-serial port.
        kRecord,        ///< The renderer greets it as a guest would, and sends it a capture.
        kReplay,        ///< The other way round. Each frame is answered with an empty reply.

        kWatch,  ///< Answered with kVitals. Only the renderer's own parent asks this.

        // An older renderer passes over these in silence.
        kTakeReport,     ///< The guest's that has the number `input.code`. Answered with kReport.
        kListProcesses,  ///< Answered with kProcesses.
        kExplain,        ///< As kReplay, but each command is answered with an Explanation.
    };

    Kind kind;
    wire::InputEvent input;
    DisplayMode display;
};
static_assert(sizeof(Request) == 40);

/// What the renderer sends. `size` bytes follow.
struct Notice {
    enum class Kind : std::uint32_t {
        kReady,         ///< The name of the host's driver.
        kFailed,        ///< Why. The renderer then exits.
        kCounters,      ///< One Counters.
        kPicture,       ///< A PictureHeader and its rows.
        kWindowClosed,  ///< This one is not an answer, and may come at any time.
        kStatus,        ///< One Status.
        kEvents,        ///< The TraceEvents since the last time.
        kEnded,         ///< From a host service, in place of kReady: its operator ended the guest.
        kVitals,        ///< One Vitals.
        kReport,        ///< A ReportHeader, its WindowFacts, and their titles.
        kProcesses,     ///< Any number of ProcessFigures.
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

/// One process's share of those. It has an id and a name only in a guest that is traced.
struct ProcessFigures {
    std::uint64_t id = 0;
    std::array<char, 48> name{};  ///< Padded with zeros.
    Counters counters;
    std::uint64_t gl_calls = 0;   ///< Those of its commands that were for a GL context.
    std::uint64_t presented = 0;  ///< Compositions that had a new picture of its.
};
static_assert(sizeof(ProcessFigures) == 128);

/// What the guest's composer has said in answer to a kReceipt or a kSurvey.
struct ReportHeader {
    enum class State : std::uint32_t {
        kNoListener,  ///< Nothing in the guest takes input.
        kNoReporter,  ///< Something does, but it will not answer.
        kAwaited,
        kAnswered,
    };

    State state = State::kNoListener;
    wire::InputLoss loss = wire::InputLoss::kNone;
    std::uint32_t window_count = 0;  ///< Their places are on the picture, as it is turned.
};

/// How a command of a capture went. The start of its reply follows, from the reply's header on.
struct Explanation {
    static constexpr std::size_t kLongestReply = 16 << 10;

    std::uint32_t gl_error = 0;
    std::uint32_t was_executed = 0;  ///< Not if it broke the protocol, or its stream had before.
};

/// What a stream can be waiting for, when it has commands and may not execute them yet.
enum class Awaited : std::uint32_t { kNothing, kStream, kFence };

/// What a watchdog judges a renderer by.
struct Vitals {
    /// For at least this long, some stream has been in one command, or in a deadlock with its
    /// guest.
    std::uint64_t stall_milliseconds = 0;
    std::uint64_t wait_milliseconds = 0;  ///< The longest of the waits that are going on.
    Awaited awaited = Awaited::kNothing;  ///< What that one is for.
    std::uint32_t reserved = 0;
};

struct Status {
    Counters counters;
    std::uint64_t gpu_bytes = 0;
    std::uint64_t objects = 0;
    std::uint64_t contexts = 0;
    std::uint64_t streams = 0;
    std::uint64_t pictures = 0;            ///< It changes whenever a screenshot may have.
    std::uint64_t stall_milliseconds = 0;  ///< As in Vitals.
    DisplayMode display;
};

}  // namespace goldpipe::host
