// How much the host's desktop enlarges what it shows.
#pragma once

namespace goldpipe::host {

/// By the X server's Xft.dpi, to the nearest quarter. It is 1 on any other window system, where a
/// window's own size tells. SDL's video must have started.
double x11_desktop_scale();

}  // namespace goldpipe::host
