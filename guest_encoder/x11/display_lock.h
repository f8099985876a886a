// Tells whether a program holds XLockDisplay, as it also does while its error handler runs. Any
// other thread that then uses the connection waits for it, so frames cannot be shown in the
// background.
#pragma once

namespace goldpipe::guest::x11 {

class DisplayLock {
public:
    /// Of a display that is thread-safe.
    explicit DisplayLock(void* display);

    /// By any thread. With an Xlib that it does not understand, it always says yes.
    [[nodiscard]] bool is_held() const;

private:
    void* display_;
    bool is_understood_ = true;
};

}  // namespace goldpipe::guest::x11
