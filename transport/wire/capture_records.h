// A capture is one stream of messages: every stream's commands, in the order in which they began,
// and among them these records. Messages that only order or pace streams are left out.
#pragma once

#include <cstdint>

namespace goldpipe::wire {

/// A launcher sets this for a guest that is being recorded.
inline constexpr const char* kRecordVariable = "GOLDPIPE_RECORD";

/// In place of an opcode. Like opcodes, they are only ever appended.
enum class Record : std::uint32_t {
    kStream = 0x80000000,  ///< u32: what follows is this stream's.
    kOpen,                 ///< ProcessKey
    kClose,
    kAnchor,   ///< BufferKey, BufferShape: the stream keeps this buffer from now on.
    kDisplay,  ///< DisplayMode
    kFrame,    ///< i64 nanoseconds since the start: the command before it put a frame on show.
    kEnd,      ///< Nothing is missing.
};

}  // namespace goldpipe::wire
