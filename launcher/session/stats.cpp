#include "launcher/session/stats.h"

#include <nlohmann/json.hpp>

namespace goldpipe::launcher {

std::string format_stats(const host::Counters& counters, Transport transport) {
    const nlohmann::ordered_json stats = {
        {"calls", counters.calls},
        {"round_trips", counters.round_trips},
        {"bytes_to_host", counters.bytes_to_host},
        {"bytes_to_guest", counters.bytes_to_guest},
        {"frames", counters.frames},
        {"gpu_mode", "host"},
        {"transport", to_string(transport)},
    };
    return stats.dump(2) + '\n';
}

}  // namespace goldpipe::launcher
