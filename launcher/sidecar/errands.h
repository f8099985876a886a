// A sidecar is a process that serves one run beside its guest: the control service, the video's
// recorder or the VNC server. It asks its supervisor for what only that has, over a socket which
// the supervisor closes when the run is over.
#pragma once

#include "launcher/process/signals.h"
#include "launcher/renderer/link.h"

namespace goldpipe::launcher {

/// The control service is a program of its own. It gets this one argument, and these descriptors.
inline constexpr const char* kSidecarArgument = "--sidecar";
inline constexpr int kSupervisorFd = 3;
inline constexpr int kListenerFd = 4;

struct Errand {
    enum class Kind : std::uint32_t {
        kReady,     ///< The first, from a sidecar that has started well.
        kObserve,   ///< A socket comes with it, for the renderer.
        kDescribe,  ///< Answered with RunFacts.
        kRememberDisplay,
        kEnd,
    };

    Kind kind;
    host::DisplayMode display;
};

struct RunFacts {
    pid_t renderer = 0;  ///< Zero while it is being replaced, and if it is a host's.
    std::uint32_t restarts = 0;
    std::array<char, 64> name{};  ///< Padded with zeros.
};

/// As a sidecar sees it. One thread uses it at a time, and its calls throw PipeClosed.
class Supervisor {
public:
    explicit Supervisor(Descriptor its_socket) : socket(std::move(its_socket)) {}

    void send(const Errand& errand) const;
    /// While there is no renderer, the link is closed at once.
    [[nodiscard]] RendererLink observe() const;
    [[nodiscard]] RunFacts describe() const;
    /// From any thread. Whether the run is over by the `deadline`.
    [[nodiscard]] bool has_left(Clock::time_point deadline = {}) const;

    const Descriptor socket;
};

/// A run's pictures, from one renderer to the next.
class Camera {
public:
    Camera(const Supervisor& supervisor, RendererLink first)
        : supervisor_(supervisor), link_(std::move(first)) {}

    /// Null if there is none newer than the last. It is good until the next call.
    const Picture* take_new();
    /// It is lost if there is no renderer.
    void send_input(std::span<const wire::InputEvent> events);

private:
    RendererLink& link();

    const Supervisor& supervisor_;
    std::optional<RendererLink> link_;
    std::uint64_t number_ = 0;
    Picture picture_;
};

}  // namespace goldpipe::launcher
