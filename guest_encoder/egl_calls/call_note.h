// Most EGL calls are answered in the guest. While it is being recorded, the loader describes each
// to the driver, which puts that into the capture, among the thread's GL calls.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace goldpipe::guest::egl {

struct CallNote {
    std::string_view name;
    std::span<const std::int64_t> arguments;
    std::span<const std::int64_t> attributes;  ///< Of its list, without the EGL_NONE.
    std::span<const std::int64_t> outputs;     ///< The integers that it has stored, in their order.
    std::int64_t result = 0;
    bool has_returned = true;
};

/// The driver's function of this name leaves the thread's error as it is.
inline constexpr const char* kNoteCallName = "eglNoteCallGOLDPIPE";
using NoteCall = void (*)(const CallNote& note);

}  // namespace goldpipe::guest::egl
