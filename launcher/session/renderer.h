// A run's renderer, from start to stop: a child of the launcher, or one that a host service lends.
#pragma once

#include "launcher/process/exit_status.h"
#include "launcher/renderer/child.h"
#include "launcher/renderer/link.h"
#include "launcher/session/options.h"
#include "launcher/session/private_folder.h"

namespace goldpipe::launcher {

class Renderer {
public:
    /// A `mode` of kSoftware is always the launcher's own. Throws RendererUnavailable.
    Renderer(const SessionOptions& options, GpuMode mode, const PrivateFolder& folder,
             const InheritedSignals& signals);
    Renderer(const Renderer&) = delete;
    Renderer& operator=(const Renderer&) = delete;
    ~Renderer();

    /// Zero if it is not a child, or has been reaped.
    [[nodiscard]] pid_t pid() const { return child_ ? child_->pid : 0; }
    /// Reports that it was reaped without having been asked to stop.
    void note_death(ExitStatus status);

    /// After a SIGIO. Whether the run should end, since its window has been closed.
    bool is_dismissed();

    struct Results {
        host::Counters counters;
        std::optional<Picture> picture;
    };
    /// Stops it, or kills it if it does not answer, and then there are no results.
    std::optional<Results> stop(bool wants_picture);

    /// For the guest.
    Address address;
    std::string token;

private:
    void start(host::Settings settings, Transport transport, const PrivateFolder& folder,
               const InheritedSignals& signals);
    void join(const Address& service, host::Settings settings, std::optional<Transport> transport);

    std::optional<RendererChild> child_;
    std::optional<RendererLink> link_;
};

}  // namespace goldpipe::launcher
