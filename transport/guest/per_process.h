// State that a forked child must not share with its parent, such as a connection or a thread.
#pragma once

#include <pthread.h>

#include <atomic>
#include <memory>

namespace goldpipe {

/// This process's T, which is never destroyed. A forked child leaves its parent's untouched and
/// makes another. T's constructor must have no effect outside the object.
template <typename T>
T& per_process() {
    struct Generation {
        T value;
        Generation* inherited;  ///< Only so that it does not look like a leak.
    };
    static std::atomic<Generation*> current = nullptr;
    static Generation* inherited = nullptr;
    [[maybe_unused]] static const int registered = ::pthread_atfork(nullptr, nullptr, [] {
        if (Generation* const parents = current.exchange(nullptr)) inherited = parents;
    });

    Generation* found = current;
    if (found != nullptr) return found->value;
    auto fresh = std::make_unique<Generation>();
    fresh->inherited = inherited;
    return (current.compare_exchange_strong(found, fresh.get()) ? fresh.release() : found)->value;
}

}  // namespace goldpipe
