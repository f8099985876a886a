// What a launcher must know to start the renderer and to stop it.
//
// The renderer takes no arguments. It inherits two descriptors, and finds the token that guests
// must present, if there is one, in its environment under kTokenVariable. It serves until the
// launcher shuts down its side of the control socket, or dies. It then removes its Unix socket and
// that socket's folder (if empty), sends one Counters, and exits.
#pragma once

#include <cstdint>

namespace goldpipe::host {

inline constexpr const char* kRendererProgram = "goldpipe-renderer";
inline constexpr int kListenerFd = 3;  ///< A listening socket.
inline constexpr int kControlFd = 4;   ///< One end of a stream socket pair.

/// Totals over all of the guest's processes.
struct Counters {
    std::uint64_t calls = 0;  ///< Commands that crossed the pipe.
    std::uint64_t round_trips = 0;
    std::uint64_t bytes_to_host = 0;
    std::uint64_t bytes_to_guest = 0;
    std::uint64_t frames = 0;  ///< Calls of eglSwapBuffers.
};

}  // namespace goldpipe::host
