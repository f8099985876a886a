// The host's screen, as both fb0 and the hardware composer drive it.
#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "transport/guest/fence.h"
#include "transport/guest/stream.h"
#include "transport/wire/screen_messages.h"

namespace goldpipe::android {

class Scanout {
public:
    /// What hardware/frame_hints.h lets a caller say.
    struct Changes {
        std::vector<Rect> damage;
        bool lends_buffer = false;
    };

    /// Throws NoHost.
    Scanout();

    [[nodiscard]] const wire::ScreenInfo& info() const { return info_; }
    [[nodiscard]] std::chrono::nanoseconds period() const {
        return std::chrono::nanoseconds(info_.refresh_nanoseconds);
    }

    /// Holds back a caller that would outrun the display. One that is merely late once may catch
    /// up, or it would stay a frame behind for ever.
    void wait_for_turn();

    /// The host composes once the `inputs` have signalled, and this process's own drawing into the
    /// layers is done. The result signals when it has. This waits only for the composition before.
    Fence show(std::span<const wire::Layer> layers, std::span<const Fence> inputs,
               const std::optional<Changes>& changes = std::nullopt);

    /// While it is blank, show() composes nothing.
    void set_blank(bool is_blank);

private:
    std::shared_ptr<guest::Stream> stream_;
    wire::ScreenInfo info_;
    std::chrono::steady_clock::time_point turn_;
    Fence last_;
    bool is_blank_ = false;
};

}  // namespace goldpipe::android
