// What the driver offers to each kind of context. Working that out takes thousands of look-ups, so
// it is done for the first context of a kind and kept for the others.
#pragma once

#include <map>
#include <mutex>

#include "host_decoder/gl/capabilities.h"
#include "host_decoder/gl/driver.h"

namespace goldpipe::host {

struct Offer {
    explicit Offer(std::span<const std::string_view> withheld) : capabilities(withheld) {}

    const Capabilities capabilities;
    const Driver gl{capabilities};
};

/// Safe across threads.
class Offers {
public:
    /// To the context that is current, less any extension that is `withheld`.
    const Offer& to_current(std::span<const std::string_view> withheld = {}) {
        std::string key = Capabilities::fingerprint();
        for (const std::string_view name : withheld) key.append("\n").append(name);
        const std::lock_guard lock(mutex_);
        return offers_.try_emplace(std::move(key), withheld).first->second;
    }

private:
    std::mutex mutex_;
    std::map<std::string, Offer> offers_;
};

}  // namespace goldpipe::host
