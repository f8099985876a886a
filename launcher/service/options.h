// What the operator has asked of `goldpipe host`.
#pragma once

#include <optional>
#include <vector>

#include "transport/pipe/address.h"

namespace goldpipe::launcher {

struct ServiceOptions {
    std::vector<Address> addresses;
    unsigned most_guests = 64;
    std::optional<int> device;  ///< Empty leaves the choice to each guest.
    bool headless = false;
};

}  // namespace goldpipe::launcher
