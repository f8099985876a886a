// A run's renderer, from start to stop: a child of the launcher, or one that a host service lends.
#pragma once

#include <memory>
#include <optional>

#include "launcher/options/session_options.h"
#include "launcher/process/programs.h"
#include "launcher/renderer/link.h"

namespace goldpipe::launcher {

/// One that is lost is replaced, unless a host has lent it to a VM, which cannot connect again.
class Renderer : public Companion {
public:
    struct Results {
        host::Counters counters;
        std::optional<std::vector<host::ProcessFigures>> processes;
        std::optional<Picture> picture;
    };

    /// The children that have to outlive the guest's programs.
    [[nodiscard]] virtual std::set<pid_t> children() const = 0;
    /// Zero while it is being replaced, and if it is a host's.
    [[nodiscard]] virtual pid_t pid() const { return 0; }
    [[nodiscard]] unsigned restarts() const { return starts_ - 1; }

    /// Lets it finish the guest's work. There are no results if it does not answer.
    std::optional<Results> wind_down(bool wants_picture);
    /// After that. It is killed if it does not stop.
    virtual void stop() = 0;

    /// Empty while it is being replaced.
    std::optional<RendererLink> link;
    /// A mode that has been set since the start. Its replacements take that too.
    std::optional<host::DisplayMode> display;

    // For the guest. They stay the same for the whole run.
    Address address;
    std::string token;

protected:
    /// From now on news on the link raises SIGIO, since the supervisor waits for nothing else.
    void open_link(Descriptor socket, const host::Settings& settings);
    /// Takes in that news. Throws PipeClosed.
    bool is_window_closed();

    std::string failure_to_wind_down_;
    unsigned starts_ = 0;
};

// These throw RendererUnavailable.
std::unique_ptr<Renderer> start_renderer(host::Settings settings, const SessionOptions& options,
                                         const PrivateFolder& folder,
                                         const InheritedSignals& signals);
std::unique_ptr<Renderer> borrow_renderer(host::Settings settings, const SessionOptions& options,
                                          const PrivateFolder& folder);

}  // namespace goldpipe::launcher
