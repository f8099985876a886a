// The launcher's side of host_decoder/public/renderer_process.h: one renderer, from start to stop.
#pragma once

#include <optional>

#include "host_decoder/public/renderer_process.h"
#include "launcher/process/exit_status.h"
#include "launcher/process/signals.h"
#include "launcher/session/rendezvous.h"

namespace goldpipe::launcher {

inline constexpr const char* kVendorVariable = "__EGL_VENDOR_LIBRARY_FILENAMES";

class Renderer {
public:
    /// Hands it the rendezvous's socket, and does not wait for it to be ready.
    Renderer(Rendezvous& rendezvous, const InheritedSignals& signals);
    Renderer(const Renderer&) = delete;
    Renderer& operator=(const Renderer&) = delete;
    ~Renderer();

    /// Zero once it has been reaped.
    pid_t pid() const { return pid_; }

    /// Reports that it was reaped without having been asked to stop.
    void note_death(ExitStatus status);

    /// Asks it to stop, and kills it if it does not. Returns its counters, if it sent them.
    std::optional<host::Counters> stop();

private:
    Descriptor control_;
    pid_t pid_ = 0;
};

}  // namespace goldpipe::launcher
