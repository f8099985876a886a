// Which renderer a guest process uses: the host's, or the one that software mode runs in the guest.
#pragma once

#include <optional>
#include <string>

#include "transport/guest/connection.h"
#include "transport/properties/properties.h"

namespace goldpipe::guest {

/// Each of the two drivers names its own as it is loaded, so that the other libraries agree with
/// it.
void prefer_route(Route route);

/// Decided once: by the driver, or else by the properties. Throws BadSetting.
Route route();

/// The connection on that route. Throws NoHost too.
inline std::shared_ptr<Connection> connect() {
    return Connection::current(route());
}

/// Why the guest should use software although it was told to use the host. Empty if the host
/// answers, or if goldpipe.fallback is off. It takes at most 1.5 seconds if the host is silent.
std::optional<std::string> reason_to_fall_back(const Properties& properties);

}  // namespace goldpipe::guest
