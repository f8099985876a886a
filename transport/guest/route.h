// Which renderer a guest process uses: the host's, or the one that software mode runs in the guest.
#pragma once

#include <optional>
#include <stdexcept>

#include "transport/properties/properties.h"
#include "transport/wire/handshake.h"

namespace goldpipe::guest {

/// The renderer cannot be reached. The text names its address and the cause.
class NoHost : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

enum class Route { kHost, kSoftware };

/// Each of the two drivers sets its own as it is loaded. Other libraries go by the properties.
inline std::optional<Route> fixed_route;

/// Decided once. Throws BadSetting.
Route route();

/// Why the guest should use software although it was told to use the host. Empty if the host
/// answers, or if goldpipe.fallback is off. It takes at most 1.5 seconds.
std::optional<std::string> reason_to_fall_back(const Properties& properties);

enum class Use {
    kCommands,
    kEvents,  ///< A few small messages, for which a ring's memory and polling would be wasted.
    kAnchor,  ///< One exchange, after which the lifeline alone is kept.
};

/// A pipe, and the descriptor whose closing ends it.
struct Connection {
    std::unique_ptr<Descriptor> lifeline;
    std::unique_ptr<Pipe> pipe;
};

/// Throws NoHost.
Connection connect(Route to, Use use, const wire::ProcessKey& process,
                   std::chrono::milliseconds timeout = wire::kHandshakeTimeout);

}  // namespace goldpipe::guest
