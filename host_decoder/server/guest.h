// What all of a guest's processes share.
#pragma once

#include "host_decoder/buffers/buffer_store.h"
#include "host_decoder/screen/screen.h"

namespace goldpipe::host {

struct Guest {
    /// Throws std::runtime_error if the host's EGL does not start.
    Guest(const Settings& settings, Screen::OpenViewer open_viewer)
        : display({settings.device, settings.is_software != 0, settings.wants_window != 0}),
          screen(display, settings, std::move(open_viewer)) {}

    const Display display;
    BufferStore buffers;
    Screen screen;
};

}  // namespace goldpipe::host
