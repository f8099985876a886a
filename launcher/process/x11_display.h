// Where a guest's X11 programs open their windows, and the X display that its composer serves.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "transport/system/descriptor.h"

namespace goldpipe::launcher {

enum class X11Mode {
    kComposer,  ///< On the guest's display.
    kHost,      ///< On whatever X server DISPLAY names.
};

std::string_view to_string(X11Mode mode);
/// The one that was `asked` for, or else the composer unless DISPLAY is set.
X11Mode choose_x11_mode(std::optional<X11Mode> asked);

/// A free display number, listened on. Its socket is abstract, and so leaves nothing behind.
/// Anybody may connect to that, but the server wants a cookie, which is in a file of the private
/// `folder`.
struct X11Display {
    explicit X11Display(const std::filesystem::path& folder);

    std::string name;
    std::string authority;
    Descriptor listener;
};

}  // namespace goldpipe::launcher
