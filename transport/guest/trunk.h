// The first line of a connection, from which all of its streams then come. So a program that has
// given up its right to make sockets or to open files still gets them.
#pragma once

#include "transport/api/opcodes.h"
#include "transport/guest/carrier.h"
#include "transport/guest/open_lines.h"

namespace goldpipe::guest {

/// One thread calls it at a time.
class Trunk {
public:
    /// Throws NoHost.
    Trunk(client::Destination destination, OpenLines& lines, std::chrono::milliseconds timeout);

    /// A new line of the same process. Throws NoHost, or PipeClosed if the trunk has closed.
    client::Line branch(client::Traffic traffic);
    /// One that does not pass through the trunk, and so needs the program's rights. Throws NoHost.
    [[nodiscard]] client::Line dial(client::Traffic traffic) const {
        return destination_.dial(traffic, key_);
    }

    /// Whether its branches' bytes pass through this process, and so end with it.
    [[nodiscard]] bool carries() const { return carrier_.has_value(); }
    /// As Carrier::settle().
    void settle() {
        if (carrier_) carrier_->settle();
    }

    // These never change, and any thread may ask.
    [[nodiscard]] bool knows(Op op) const {
        return static_cast<std::uint32_t>(op) < line_.opcode_count;
    }
    [[nodiscard]] bool passes_descriptors() const { return hands_out_; }
    [[nodiscard]] bool is_device() const {
        return (line_.features & wire::kAddedRingsFeature) != 0;
    }
    [[nodiscard]] const Descriptor& lifeline() const { return *line_.lifeline; }

private:
    Descriptor ask_for_socket();

    const client::Destination destination_;
    const wire::ProcessKey key_;
    client::Line line_;  ///< It has no pipe.
    bool hands_out_ = false;
    std::optional<Carrier> carrier_;
};

}  // namespace goldpipe::guest
