// The connection to an X server over which a display's frames are shown. It is the program's own,
// unless the program gave none. So frames need no new socket, keep their order with the program's
// requests, and get through while the program has grabbed the server.
#pragma once

#include <atomic>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <string>

#include "guest_encoder/x11/display_lock.h"
#include "guest_encoder/x11/xcb_library.h"
#include "transport/system/file_identity.h"

namespace goldpipe::guest::x11 {

class Server {
public:
    // These throw std::runtime_error.
    /// To $DISPLAY.
    static std::shared_ptr<Server> connect(int& default_screen);
    static std::shared_ptr<Server> of_xlib(void* display, int& default_screen);
    static std::shared_ptr<Server> of_xcb(void* connection);

    Server(std::shared_ptr<xcb_connection_t> connection, bool may_use_in_background,
           std::optional<DisplayLock> lock = std::nullopt);

    /// Null once the program has closed it.
    [[nodiscard]] xcb_connection_t* get() const;

    /// Whether another thread may use it while the program runs. If so, `finish` is called before
    /// the connection closes or the process exits, unless `user` has left by then.
    bool join(const void* user, std::function<void()> finish);
    void leave(const void* user);
    /// Whether the program is one that holds XLockDisplay around its GL calls.
    bool is_ever_locked();

    const bool offers_shared_memory;
    const std::string composers_socket;  ///< Empty unless this is the composer's X server.

private:
    struct Open;

    void finish_users();

    const std::shared_ptr<xcb_connection_t> connection_;
    const bool may_use_in_background_;
    const int fd_ = xcb().get_file_descriptor(connection_.get());
    const FileIdentity socket_ = FileIdentity::of(fd_);
    const std::optional<DisplayLock> lock_;
    std::atomic<bool> was_locked_ = false;
    std::atomic<bool> is_closed_ = false;
    std::mutex mutex_;  ///< Guards the users, and is held while they finish.
    std::map<const void*, std::function<void()>> users_;
};

}  // namespace goldpipe::guest::x11
