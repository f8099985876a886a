// The guests that a control service is for: a host's, or the one of a run. Safe across threads.
#pragma once

#include <string>
#include <vector>

#include "launcher/renderer/link.h"

namespace goldpipe::launcher {

/// The text says which guest was asked for.
struct NoSuchGuest : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// A host has none, but may have one in a moment.
struct NoGuestYet : NoSuchGuest {
    NoGuestYet() : NoSuchGuest("there are no guests") {}
};

struct GuestFacts {
    std::uint64_t id;
    std::string name;  ///< Valid UTF-8.
    pid_t renderer;    ///< Zero while it is being replaced.
    unsigned restarts;
};

/// An id of zero stands for the only guest. The calls that take one throw NoSuchGuest.
class Roster {
public:
    virtual ~Roster() = default;

    [[nodiscard]] virtual std::vector<GuestFacts> list() const = 0;
    virtual std::uint64_t resolve(std::uint64_t id) = 0;
    /// Also throws PipeClosed.
    virtual RendererLink observe(std::uint64_t id) = 0;
    /// For its next renderer.
    virtual void remember_display(std::uint64_t id, const host::DisplayMode& mode) = 0;
    virtual void end(std::uint64_t id) = 0;
    [[nodiscard]] virtual unsigned capacity() const = 0;
};

}  // namespace goldpipe::launcher
