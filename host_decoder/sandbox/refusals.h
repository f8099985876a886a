// What becomes of a system call that the filter does not allow.
#pragma once

#include <cstdint>

namespace goldpipe::host::sandbox {

/// Returns the filter's default action. Such a call then fails with ENOSYS, on which libraries fall
/// back to an older call or do without, and the log names it once.
std::uint32_t prepare_for_refusals();

}  // namespace goldpipe::host::sandbox
