// Text that came from a client, in the encodings that X11 and Wayland use.
#pragma once

#include <string>
#include <string_view>

namespace goldpipe::compositor {

/// Whatever is not well-formed, and any NUL, becomes U+FFFD.
std::string valid_utf8(std::string_view text);
std::string latin1_to_utf8(std::string_view text);
/// A character that Latin-1 lacks becomes a question mark.
std::string utf8_to_latin1(std::string_view text);

}  // namespace goldpipe::compositor
