#include "composer/client/connection.h"

#include <poll.h>

#include <atomic>
#include <climits>
#include <cstdlib>

#include "transport/guest/fault.h"
#include "transport/guest/placeholders.h"
#include "transport/system/log.h"

namespace goldpipe::wayland {
namespace {

constexpr goldpipe_composer_listener kComposerListener{
    [](void* data, goldpipe_composer*, int width, int height, std::uint32_t dpi,
       std::uint32_t refresh, std::uint32_t has_window) {
        static_cast<Connection*>(data)->screen = {{width, height}, dpi, refresh, has_window};
    },
    [](void* data, goldpipe_composer*, wl_buffer* buffer, int fd) {
        const Fence fence{Descriptor(fd)};
        const auto& receiver = static_cast<Connection*>(data)->on_release_fence;
        if (receiver) receiver(buffer, fence);
    }};

}  // namespace

void ConnectionLost::refuse_frame() const {
    static std::atomic_flag has_logged;
    if (!is_known_ && !has_logged.test_and_set()) log_line(what());
    throw Errno{ENODEV};
}

std::shared_ptr<wl_display> Connection::connect(const char* socket) {
    const Placeholders placeholders;
    wl_display* const connected = wl_display_connect(socket);
    if (connected != nullptr) return {connected, wl_display_disconnect};
    const char* const name = socket != nullptr ? socket : std::getenv("WAYLAND_DISPLAY");
    throw_errno(name != nullptr
                    ? std::string("cannot connect to the composer at ") + name
                    : "cannot connect to a composer (start the program with `goldpipe run`)");
}

Connection::Connection(std::shared_ptr<wl_display> wayland_display)
    : display(std::move(wayland_display)),
      queue_(wl_display_create_queue(display.get()), wl_event_queue_destroy),
      socket_(FileIdentity::of(fd_)) {
    if (!queue_) throw std::bad_alloc();
    static constexpr wl_registry_listener kListener{
        [](void* data, wl_registry* registry, std::uint32_t name, const char* interface,
           std::uint32_t version) {
            static_cast<Connection*>(data)->bind(registry, name, interface, version);
        },
        [](void*, wl_registry*, std::uint32_t) {}};
    const Proxy<wl_display> own = wrap(display.get());
    const Proxy<wl_registry> registry(wl_display_get_registry(own.get()), wl_registry_destroy);
    wl_registry_add_listener(registry.get(), &kListener, this);
    wait_for(wl_display_sync(own.get()));
    if (composer != nullptr) wait_for(wl_display_sync(own.get()));
}

Connection::~Connection() {
    if (composer != nullptr) goldpipe_composer_destroy(composer);
    if (shm != nullptr) wl_shm_destroy(shm);
    if (compositor != nullptr) wl_compositor_destroy(compositor);
    wl_display_flush(display.get());
}

void Connection::bind(wl_registry* registry, std::uint32_t name, std::string_view interface,
                      std::uint32_t version) {
    const auto bind_if = [&]<typename T>(T*& object, const wl_interface& wanted,
                                         std::uint32_t newest = 1) {
        if (interface != wanted.name || object != nullptr) return false;
        object =
            static_cast<T*>(wl_registry_bind(registry, name, &wanted, std::min(version, newest)));
        return true;
    };
    bind_if(compositor, wl_compositor_interface, WL_SURFACE_DAMAGE_BUFFER_SINCE_VERSION);
    bind_if(shm, wl_shm_interface);
    if (!bind_if(composer, goldpipe_composer_interface, goldpipe_composer_interface.version))
        return;
    goldpipe_composer_add_listener(composer, &kComposerListener, this);
    if (version >= GOLDPIPE_COMPOSER_FORGO_RELEASE_FENCES_SINCE_VERSION &&
        !closed_standard_descriptors().empty())
        goldpipe_composer_forgo_release_fences(composer);
}

void Connection::fail() const {
    if (const int error = wl_display_get_error(display.get())) errno = error;
    throw ConnectionLost(errno, composer != nullptr);
}

void Connection::flush() const {
    while (wl_display_flush(display.get()) < 0) {
        if (errno != EAGAIN || wl_display_get_error(display.get()) != 0) fail();
        pollfd request{wl_display_get_fd(display.get()), POLLOUT};
        ::poll(&request, 1, -1);
    }
}

void Connection::dispatch(Fence::Timeout timeout) const {
    wl_display* const own = display.get();
    flush();
    if (wl_display_prepare_read_queue(own, queue_.get()) == 0) {
        using std::chrono::milliseconds;
        const auto patience = timeout ? std::chrono::ceil<milliseconds>(*timeout).count() : -1;
        pollfd request{wl_display_get_fd(own), POLLIN};
        if (::poll(&request, 1, std::min<std::int64_t>(patience, INT_MAX)) <= 0) {
            wl_display_cancel_read(own);
        } else if (wl_display_read_events(own) != 0) {
            fail();
        }
    }
    if (wl_display_dispatch_queue_pending(own, queue_.get()) < 0) fail();
}

bool Connection::is_open() const {
    return ::getpid() == owner_ && FileIdentity::of(fd_) == socket_;
}

void Connection::wait_for(wl_callback* callback, Fence::Timeout timeout) const {
    static constexpr wl_callback_listener kListener{
        [](void* is_done, wl_callback*, std::uint32_t) { *static_cast<bool*>(is_done) = true; }};
    const Proxy<wl_callback> owned(callback, wl_callback_destroy);
    bool is_done = false;
    wl_callback_add_listener(callback, &kListener, &is_done);
    const auto start = std::chrono::steady_clock::now();
    while (!is_done && (!timeout || std::chrono::steady_clock::now() - start < *timeout))
        dispatch(timeout);
}

}  // namespace goldpipe::wayland
