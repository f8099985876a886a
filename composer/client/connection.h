// A Wayland connection as a library may use it: with an event queue of its own, so that it neither
// takes the program's events nor needs the program to dispatch.
#pragma once

#include <wayland-client.h>

#include <functional>
#include <memory>
#include <mutex>
#include <system_error>

#include "composer/protocol/goldpipe-client.h"
#include "transport/guest/fence.h"
#include "transport/system/file_identity.h"
#include "transport/wire/screen_messages.h"

namespace goldpipe::wayland {

template <typename T>
using Proxy = std::unique_ptr<T, void (*)(T*)>;

class ConnectionLost : public std::system_error {
public:
    ConnectionLost(int cause, bool is_goldpipes)
        : system_error(cause, std::generic_category(),
                       "lost the connection to the Wayland compositor"),
          is_known_(is_goldpipes && (cause == EPIPE || cause == ECONNRESET)) {}

    /// For a window, whose program may go on swapping for ever. The log hears of it only once, and
    /// the program gets an error that needs no line.
    [[noreturn]] void refuse_frame() const;

private:
    bool is_known_;  ///< goldpipe's composer has gone, and whoever started it says so.
};

/// Each window has one, so that threads never dispatch each other's events. One thread uses it at a
/// time. Failures throw std::runtime_error.
class Connection {
public:
    /// To the socket of this name, or else to WAYLAND_DISPLAY.
    static std::shared_ptr<wl_display> connect(const char* socket = nullptr);

    explicit Connection(std::shared_ptr<wl_display> wayland_display);
    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;
    ~Connection();

    /// A stand-in for one of the program's objects. What is made through it reports to our queue.
    template <typename T>
    Proxy<T> wrap(T* object) const {
        void* const wrapper = wl_proxy_create_wrapper(object);
        if (wrapper == nullptr) throw std::bad_alloc();
        wl_proxy_set_queue(static_cast<wl_proxy*>(wrapper), queue_.get());
        return {static_cast<T*>(wrapper), [](T* each) { wl_proxy_wrapper_destroy(each); }};
    }

    /// Waits until the socket has taken every request.
    void flush() const;
    /// Handles the events that have come, waiting up to `timeout` if there are none.
    void dispatch(Fence::Timeout timeout) const;
    /// Takes the callback, and dispatches until it is done or `timeout` has passed.
    void wait_for(wl_callback* callback, Fence::Timeout timeout = std::nullopt) const;
    /// False once the program has disconnected, and in a forked child.
    [[nodiscard]] bool is_open() const;

    const std::shared_ptr<wl_display> display;
    wl_compositor* compositor = nullptr;
    wl_shm* shm = nullptr;
    goldpipe_composer* composer = nullptr;  ///< Null under any other compositor.
    wire::ScreenInfo screen;
    std::function<void(wl_buffer*, Fence)> on_release_fence;

private:
    void bind(wl_registry* registry, std::uint32_t name, std::string_view interface,
              std::uint32_t version);
    [[noreturn]] void fail() const;

    Proxy<wl_event_queue> queue_;
    const int fd_ = wl_display_get_fd(display.get());
    const FileIdentity socket_;
    const pid_t owner_ = ::getpid();
};

}  // namespace goldpipe::wayland
