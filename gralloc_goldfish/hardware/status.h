// Android's calls return 0 or a negated errno. Inside them a failure is an exception.
#pragma once

#include <cerrno>

#include "transport/guest/fault.h"
#include "transport/system/uncancellable.h"

namespace goldpipe::android {

inline void require(bool condition, int error = EINVAL) {
    if (!condition) throw Errno{error};
}

/// For the result of another Android call.
inline void check(int status) {
    require(status >= 0, -status);
}

/// The one shape of every entry point.
template <typename Work>
int status_of(Work work) noexcept {
    const Uncancellable uncancellable;
    try {
        work();
        return 0;
    } catch (const std::exception& failure) {
        return -guest::absorb(failure).number;
    }
}

}  // namespace goldpipe::android
