// What the operator has asked of `goldpipe host` and of `goldpipe ctl`.
#pragma once

#include <limits>
#include <optional>
#include <vector>

#include "launcher/renderer/memory_watch.h"
#include "launcher/renderer/safeguards.h"
#include "transport/pipe/address.h"

namespace goldpipe::launcher {

inline constexpr const char* kVncPasswordVariable = "GOLDPIPE_VNC_PASSWORD";

struct AccessOptions {
    unsigned socket_mode = 0600;
    std::optional<std::string> tls_certificate;
    std::optional<std::string> tls_key;
};

struct ServiceOptions {
    std::vector<Address> addresses;
    std::vector<Address> vhost_user;
    std::vector<Address> virtio_serial;
    std::vector<Address> control;
    std::vector<Address> metrics;
    AccessOptions access;

    unsigned most_guests = 64;
    std::uint32_t total_mebibytes = usual_total_mebibytes();
    Safeguards safeguards;
    std::optional<int> device;  ///< Empty leaves the choice to each guest.
    bool headless = false;
    host::DisplayMode display;  ///< For a VM, which has no launcher to choose one.
    host::WindowSettings window{.is_followed = true};  ///< Likewise, but the clipboard is for all.
};

struct CtlOptions {
    enum class Action {
        kStatus,
        kMetrics,
        kScreenshot,
        kFrames,
        kKey,
        kMove,
        kClick,
        kScroll,
        kDisplay,
        kEnd,
        kWait,
        kType,
        kWindows,
        kVideo,
    };

    Address control;
    std::optional<std::string> tls_authority;
    Action action = Action::kStatus;
    std::uint64_t guest = 0;

    bool wants_json = false;
    std::string path;
    std::optional<std::uint64_t> count;
    unsigned rate = 30;
    double seconds = std::numeric_limits<double>::infinity();  ///< Of a video.

    double timeout_seconds = 30;
    bool wants_window = false;
    std::optional<std::string> title;
    std::uint64_t frames = 0;
    std::optional<double> still_seconds;

    std::optional<std::string> text;
    std::vector<std::string> keys;
    std::string button = "left";
    bool only_presses = false;
    bool only_releases = false;
    float x = 0;
    float y = 0;

    std::optional<Extent> size;
    std::optional<unsigned> rotation;
    std::optional<double> refresh;
};

}  // namespace goldpipe::launcher
