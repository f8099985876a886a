// The contents of selections on their way through clients' pipes. Nothing here waits.
#pragma once

#include <list>
#include <optional>

#include "composer/server/event_loop.h"

namespace goldpipe::compositor {

/// With too many under way, the oldest is given up, since its client may never do its part.
class Transfers {
public:
    /// Gets nothing if there were more bytes than the limit.
    using Reader = std::function<void(std::optional<std::string>)>;

    explicit Transfers(wl_display* display) : display_(display) {}

    /// Closes `destination` when it has taken all. Throws std::system_error.
    void write(Descriptor destination, std::string bytes);
    /// Returns the end to write to. Throws std::system_error.
    Descriptor read(std::size_t limit, Reader on_end);

private:
    struct Transfer {
        Descriptor end;
        std::string bytes;
        std::size_t written = 0;
        std::optional<Watch> watch;
    };
    using Position = std::list<Transfer>::iterator;

    Position add(Descriptor end);

    wl_display* display_;
    std::list<Transfer> all_;
};

}  // namespace goldpipe::compositor
