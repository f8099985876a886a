// Keeps other libraries, which goldpipe calls, off the standard descriptors that a program has
// closed.
#pragma once

#include <sys/eventfd.h>

#include <algorithm>
#include <vector>

#include "transport/system/descriptor.h"

namespace goldpipe {

inline std::vector<int> closed_standard_descriptors() {
    std::vector<int> closed;
    for (int fd = 0; fd < kLowestDescriptor; ++fd) {
        if (::fcntl(fd, F_GETFD) < 0) closed.push_back(fd);
    }
    return closed;
}

/// Fills their places while it lives, so that a connection which is opened meanwhile gets another.
class Placeholders {
public:
    Placeholders() : taken_(closed_standard_descriptors()) {
        for (int& fd : taken_) fd = ::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    }
    Placeholders(const Placeholders&) = delete;
    Placeholders& operator=(const Placeholders&) = delete;
    ~Placeholders() { std::ranges::for_each(taken_, ::close); }

private:
    std::vector<int> taken_;
};

}  // namespace goldpipe
