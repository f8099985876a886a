// Android's calls return 0 or a negated errno. Inside them a failure is an exception.
#pragma once

#include <cerrno>
#include <exception>
#include <type_traits>

namespace goldpipe::android {

struct Status {
    int error;  ///< An errno.
};

inline void require(bool condition, int error = EINVAL) {
    if (!condition) throw Status{error};
}

/// For the result of another Android call.
inline void check(int status) {
    require(status >= 0, -status);
}

/// The negated errno for an exception, which is logged.
int absorb(const std::exception& failure) noexcept;

/// The one shape of every entry point.
template <typename Work>
int status_of(Work work) noexcept {
    try {
        work();
        return 0;
    } catch (const Status& status) {
        return -status.error;
    } catch (const std::exception& failure) {
        return absorb(failure);
    }
}

}  // namespace goldpipe::android
