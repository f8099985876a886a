// What a launcher must know to start the composer.
//
// It takes no arguments, and finds the renderer as any other guest process does, but only once it
// has a client. It has nothing to save, so any signal will do to end it.
#pragma once

#include <csignal>

namespace goldpipe::compositor {

inline constexpr const char* kComposerProgram = "goldpipe-composer";
inline constexpr int kListenerFd = 3;  ///< The listening socket that WAYLAND_DISPLAY names.
/// After this it goes on serving its clients, but leaves the screen as it is.
inline constexpr int kFreezeSignal = SIGUSR1;

}  // namespace goldpipe::compositor
