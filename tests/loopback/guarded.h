// Values that end at an unreadable page, so that touching one byte too many kills the test.
#pragma once

#include <algorithm>
#include <initializer_list>

#include "transport/system/mapping.h"

namespace goldpipe::test {

template <typename T>
class Guarded {
public:
    explicit Guarded(std::size_t count, T value = {})
        : readable_((count * sizeof(T) / kPage + 1) * kPage), pages_(readable_ + kPage) {
        std::byte* const guard = pages_.bytes().data() + readable_;
        ::mprotect(guard, kPage, PROT_NONE);
        values = {reinterpret_cast<T*>(guard) - count, count};
        std::ranges::fill(values, value);
    }
    Guarded(std::initializer_list<T> initial) : Guarded(initial.size()) {
        std::ranges::copy(initial, values.begin());
    }

    T* data() const { return values.data(); }
    /// Where nothing at all may be read.
    T* end() const { return values.data() + values.size(); }

    std::span<T> values;

private:
    static inline const std::size_t kPage = ::sysconf(_SC_PAGESIZE);

    std::size_t readable_;
    Mapping pages_;
};

}  // namespace goldpipe::test
