// Ownership of a file descriptor, and the error that a failed system call becomes.
#pragma once

#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cerrno>
#include <string>
#include <system_error>
#include <utility>

#include "transport/system/uncancellable.h"

namespace goldpipe {

/// Throws `errno` as a std::system_error whose text reads "<what>: <cause>".
[[noreturn]] inline void throw_errno(const std::string& what) {
    throw std::system_error(errno, std::generic_category(), what);
}

/// For goldpipe's own servers, in which every colour buffer holds a descriptor.
inline void allow_many_descriptors() {
    rlimit limit{};
    ::getrlimit(RLIMIT_NOFILE, &limit);
    limit.rlim_cur = limit.rlim_max;
    ::setrlimit(RLIMIT_NOFILE, &limit);
}

/// The lowest that goldpipe uses. A program may have closed its standard descriptors, and yet
/// print.
inline constexpr int kLowestDescriptor = 3;

class Descriptor {
public:
    Descriptor() = default;
    /// One that is below kLowestDescriptor gets another number.
    explicit Descriptor(int fd) : fd_(fd) {
        if (fd < 0 || fd >= kLowestDescriptor) return;
        const int moved = ::fcntl(fd, F_DUPFD_CLOEXEC, kLowestDescriptor);
        const int error = errno;
        close();
        fd_ = moved;
        errno = error;
    }
    Descriptor(Descriptor&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
    Descriptor& operator=(Descriptor other) noexcept {
        std::swap(fd_, other.fd_);
        return *this;
    }
    ~Descriptor() { close(); }

    /// Another for the same file as `fd`, which remains the caller's. Empty if that fails.
    static Descriptor copy_of(int fd) {
        return Descriptor(::fcntl(fd, F_DUPFD_CLOEXEC, kLowestDescriptor));
    }

    [[nodiscard]] int get() const { return fd_; }
    /// The caller is to close it.
    [[nodiscard]] int release() { return std::exchange(fd_, -1); }
    explicit operator bool() const { return fd_ >= 0; }

private:
    void close() const {
        if (fd_ < 0) return;
        const Uncancellable uncancellable;
        ::close(fd_);
    }

    int fd_ = -1;
};

}  // namespace goldpipe
