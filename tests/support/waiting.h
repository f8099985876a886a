#pragma once

#include <thread>

namespace goldpipe::test {

/// It has no deadline of its own: ctest's ends a hung test.
template <typename Condition>
void wait_until(Condition condition) {
    while (!condition()) std::this_thread::sleep_for(std::chrono::milliseconds(5));
}

}  // namespace goldpipe::test
