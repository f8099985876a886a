// How the tests run gtk_program.py.
#pragma once

#include "tests/support/process.h"

namespace goldpipe::test {

/// `backend` is "x11" or "wayland". It needs no bus, no settings and no GL.
inline Words gtk_program(const std::string& backend) {
    return {"env",
            "GDK_BACKEND=" + backend,
            "GDK_GL=disable",
            "NO_AT_BRIDGE=1",
            "GSETTINGS_BACKEND=memory",
            "DBUS_SESSION_BUS_ADDRESS=disabled:",
            "/usr/bin/python3",
            GTK_PROGRAM};
}

/// Waits for a line that starts so, and returns the rest of it.
inline std::string await_line(const Process& program, const std::string& start) {
    for (std::string line; !(line = program.read_line()).empty();) {
        if (line.starts_with(start)) return line.substr(start.size());
    }
    throw std::runtime_error("the output ended before '" + start + "': " + program.errors_so_far());
}

}  // namespace goldpipe::test
