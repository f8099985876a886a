// The one display of all of a user's goldpipe-guest commands. The first of them starts a keeper: a
// process that owns the composer, and the loan of a host's renderer, until the last has left.
#pragma once

#include "launcher/process/programs.h"

namespace goldpipe::launcher {

/// A command's place on that display.
class SharedDisplay final : public Companion {
public:
    struct Wish {
        /// What the composer finds the renderer by.
        Environment environment;
        /// A host service that is to lend one instead.
        std::optional<Address> host;
        std::string guest_name;
    };

    /// Only for a process with one thread, which adopts no orphans. Throws std::runtime_error.
    explicit SharedDisplay(const Wish& wish);

    /// From now on, news for tend() raises SIGIO in this process.
    void watch() const;
    std::optional<Clock::time_point> tend() override;
    /// If no other command is there, the screen stays as it is from now on.
    void announce_leaving() const;

    /// What programs find the composer, its X server and a lent renderer by.
    Environment variables;

private:
    Descriptor keeper_;
};

}  // namespace goldpipe::launcher
