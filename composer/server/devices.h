// The clients' objects for one of the seat's devices.
#pragma once

#include "composer/server/surface.h"

namespace goldpipe::compositor {

class Devices {
public:
    void add(const std::shared_ptr<Resource>& device) { all_.push_back(device); }

    /// Those that are of the same client as `surface`. None if that is null, or has gone.
    std::vector<std::shared_ptr<Resource>> of(const Surface* surface) {
        if (surface == nullptr || surface->get() == nullptr) return {};
        std::vector<std::shared_ptr<Resource>> own = living(all_);
        std::erase_if(own, [&](const auto& each) { return each->client() != surface->client(); });
        return own;
    }

private:
    std::vector<std::weak_ptr<Resource>> all_;
};

}  // namespace goldpipe::compositor
