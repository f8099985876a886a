// Counts in a SharedCounter until the host says to stop, and prints how much the host has added.

#include <iostream>

#include "tests/vm/shared_counter.h"

int main() {
    using goldpipe::test::SharedCounter;
    static SharedCounter page;
    page.mark = SharedCounter::kMark;
    std::cout << "ready" << std::endl;
    std::uint64_t added = 0;
    for (; !page.is_over; ++added) ++page.count;
    std::cout << page.count - added << std::endl;
}
