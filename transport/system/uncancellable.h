// Keeps pthread_cancel out of goldpipe's code. A thread that was cancelled in one of our waits
// would leave half a message in its stream, or a lock held.
#pragma once

#include <pthread.h>

namespace goldpipe {

/// A cancellation that is asked for while this lives acts at the program's next cancellation point.
class Uncancellable {
public:
    Uncancellable() { ::pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &before_); }
    Uncancellable(const Uncancellable&) = delete;
    Uncancellable& operator=(const Uncancellable&) = delete;
    ~Uncancellable() { ::pthread_setcancelstate(before_, &before_); }

private:
    int before_ = PTHREAD_CANCEL_ENABLE;
};

}  // namespace goldpipe
