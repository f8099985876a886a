// What passes between a guest's composer and the host's desktop, besides frames and input. Streams
// leave things here, and the window's thread takes them. Safe across threads.
#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "transport/wire/screen_messages.h"

namespace goldpipe::host {

class Desktop {
public:
    struct Cursor {
        wire::Cursor facts;
        std::vector<std::uint32_t> pixels;
    };

    /// Each is the latest of its kind, or empty if there has been none since they were last taken.
    struct Requests {
        std::optional<wire::InputWishes> wishes;
        std::optional<Rect> pointer_place;  ///< Its corner.
        std::optional<Cursor> cursor;
        std::optional<std::string> copied;
    };

    template <typename Value>
    void request(std::optional<Value> Requests::*kind, std::type_identity_t<Value> value) {
        const std::lock_guard lock(mutex_);
        requests_.*kind = std::move(value);
    }
    Requests take_requests() {
        const std::lock_guard lock(mutex_);
        return std::exchange(requests_, {});
    }

    /// Text from the host's clipboard, which the guest may take once.
    void offer(std::string text) {
        const std::lock_guard lock(mutex_);
        offered_ = std::move(text);
    }
    std::string take_offer() {
        const std::lock_guard lock(mutex_);
        return std::exchange(offered_, {});
    }

private:
    std::mutex mutex_;  ///< Guards both. Nothing waits while it is held.
    Requests requests_;
    std::string offered_;
};

}  // namespace goldpipe::host
