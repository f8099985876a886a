// The connection to an X server over which a display's frames are shown. It is the program's own,
// unless the program gave none. So frames need no new socket, keep their order with the program's
// requests, and get through while the program has grabbed the server.
#pragma once

#include <atomic>
#include <functional>
#include <map>
#include <mutex>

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

    Server(std::shared_ptr<xcb_connection_t> connection, bool may_use_in_background);

    /// Null once the program has closed it.
    [[nodiscard]] xcb_connection_t* get() const;

    /// Whether another thread may use it while the program runs. If so, `finish` is called before
    /// the connection closes or the process exits, unless `user` has left by then.
    bool join(const void* user, std::function<void()> finish);
    void leave(const void* user);

    const bool offers_shared_memory;

private:
    struct Open;

    void finish_users();

    const std::shared_ptr<xcb_connection_t> connection_;
    const bool may_use_in_background_;
    const int fd_ = xcb().get_file_descriptor(connection_.get());
    const FileIdentity socket_ = FileIdentity::of(fd_);
    std::atomic<bool> is_closed_ = false;
    std::mutex mutex_;  ///< Guards the users, and is held while they finish.
    std::map<const void*, std::function<void()>> users_;
};

}  // namespace goldpipe::guest::x11
