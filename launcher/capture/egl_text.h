// A guest's note of an EGL call, as a line for people to read.
#pragma once

#include <span>
#include <string>

#include "launcher/capture/call_text.h"

namespace goldpipe::launcher {

/// `body` is that of a NoteEglCall, and may be anything.
CallText describe_egl_call(std::string_view body);

/// In hexadecimal if EGL has no name for it.
std::string egl_name(std::int64_t value);
/// Names and values in turn.
std::string describe_egl_attributes(std::span<const std::int64_t> list);

}  // namespace goldpipe::launcher
