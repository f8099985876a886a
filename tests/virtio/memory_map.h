// Where the tests and the fuzzer keep a queue in a VM's memory.
#pragma once

#include <cstddef>

namespace goldpipe::test::vm {

inline constexpr std::size_t kQueueSize = 32;
inline constexpr std::size_t kDescriptors = 0;
inline constexpr std::size_t kAvailable = 16 * kQueueSize;
inline constexpr std::size_t kCommands = 640;

// A fuzzer's input ends before these.
inline constexpr std::size_t kUsed = 32 << 10;
inline constexpr std::size_t kAnswers = 36 << 10;
inline constexpr std::size_t kFreePages = 256 << 10;
inline constexpr std::size_t kMemorySize = 2 << 20;

}  // namespace goldpipe::test::vm
