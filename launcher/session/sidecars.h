// The supervisor's side of --control, --video and --vnc. launcher/sidecar/errands.h says what a
// sidecar is.
#pragma once

#include <list>

#include "launcher/access/entrance.h"
#include "launcher/session/renderer.h"
#include "launcher/sidecar/errands.h"

namespace goldpipe::launcher {

class Sidecars {
public:
    /// Opens their sockets, where callers wait until start(). Throws, with the cause.
    Sidecars(const SessionOptions& options, const PrivateFolder& folder);
    Sidecars(const Sidecars&) = delete;
    Sidecars& operator=(const Sidecars&) = delete;
    ~Sidecars();

    /// Throws Failure if one does not start.
    void start(Renderer& renderer, const std::string& program);
    /// After every signal. Throws if the run has been told to end.
    void tend();
    void note_end(pid_t child, ExitStatus status);
    [[nodiscard]] std::set<pid_t> children() const;
    /// While the renderer still has the last picture. False if the video is incomplete.
    bool finish();

private:
    struct Sidecar {
        const char* name;
        bool keeps_evidence;  ///< The run fails if this one does.
        Descriptor socket;
        pid_t pid;  ///< Zero once it has been reaped. It leads a process group.
    };
    using Work = std::function<void(const Supervisor&, RendererLink)>;

    void start_control();
    void start_worker(const char* name, bool keeps_evidence, int listener, const Work& work);
    void await_start(Sidecar& sidecar);
    void serve(const Sidecar& sidecar);

    const SessionOptions& options_;
    const PrivateFolder& folder_;
    std::string vnc_password_;
    std::optional<Entrance> control_;
    std::optional<Entrance> vnc_;
    Renderer* renderer_ = nullptr;
    RunFacts facts_;
    std::list<Sidecar> running_;
    bool has_lost_evidence_ = false;
};

}  // namespace goldpipe::launcher
