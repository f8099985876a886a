// What comes before the records in a capture's file: a magic, a length and capture.proto's Header.
#pragma once

#include <stdexcept>
#include <string>

#include "host_decoder/public/renderer_process.h"

namespace goldpipe::launcher {

inline constexpr std::string_view kCaptureMagic = "goldpipe-capture";
inline constexpr std::uint32_t kCaptureVersion = 1;
/// zstd's window, as a power of two. It bounds a reader's memory.
inline constexpr int kCaptureWindowLog = 23;

/// The text says what is wrong with the file.
class BadCapture : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

struct CaptureInfo {
    std::string program;
    host::DisplayMode display;
    std::string gpu_mode;
    std::string written_by = "goldpipe " GOLDPIPE_VERSION;
};

std::string encode_header(const CaptureInfo& info);
/// Throws BadCapture, whose text follows the file's name.
CaptureInfo decode_header(const std::string& bytes);

}  // namespace goldpipe::launcher
