// The process that writes the file of --record. It outlives a renderer that crashes, and a launcher
// that is killed, for long enough to save all that it was sent.
#pragma once

#include "launcher/capture/file_header.h"
#include "launcher/process/worker_child.h"
#include "launcher/renderer/link.h"

namespace goldpipe::launcher {

class Recorder {
public:
    /// Before the guest's first stream opens.
    Recorder(const std::string& path, const CaptureInfo& info, RendererLink& renderer);

    [[nodiscard]] pid_t pid() const { return child_->pid; }
    /// For any child that has been reaped.
    void note_end(pid_t child, ExitStatus status);
    /// Once the renderer has gone, or has been given up.
    void finish();

private:
    Descriptor socket_;  ///< The child's end.
    std::optional<WorkerChild> child_;
};

}  // namespace goldpipe::launcher
