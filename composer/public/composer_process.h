// What a launcher must know to start the composer.
//
// It finds the renderer as any other guest process does, but only once it has a client. It has
// nothing to save, so any signal will do to end it. To serve X11 programs too, it is given two
// arguments: DISPLAY's value, and XAUTHORITY's. Otherwise it takes none.
#pragma once

#include <csignal>

namespace goldpipe::compositor {

inline constexpr const char* kComposerProgram = "goldpipe-composer";
inline constexpr int kListenerFd = 3;     ///< The listening socket that WAYLAND_DISPLAY names.
inline constexpr int kX11ListenerFd = 4;  ///< The one that DISPLAY names.
/// After this it goes on serving its clients, but leaves the screen as it is.
inline constexpr int kFreezeSignal = SIGUSR1;

/// Tells the driver which X display is the composer's. It has DISPLAY's value.
inline constexpr const char* kX11DisplayVariable = "GOLDPIPE_X11_DISPLAY";
/// With that value after it, the name of a property of the X server's root. The property holds the
/// path of the composer's socket, as a program that is to use X11 often has no WAYLAND_DISPLAY.
inline constexpr const char* kComposerPropertyPrefix = "_GOLDPIPE_COMPOSER";

}  // namespace goldpipe::compositor
