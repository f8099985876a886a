#include "guest_encoder/x11/x11_server.h"

#include <stdexcept>
#include <string>
#include <vector>

#include "composer/public/composer_process.h"
#include "transport/guest/per_process.h"
#include "transport/guest/placeholders.h"
#include "transport/pipe/socket.h"
#include "transport/system/uncancellable.h"

namespace goldpipe::guest::x11 {
namespace {

constexpr const char* kXlib = "libX11.so.6";

template <typename Result, typename... Arguments>
Result call(const char* library, const char* function, Arguments... arguments) {
    return reinterpret_cast<Result (*)(Arguments...)>(require_symbol(library, function))(
        arguments...);
}

/// A connection that is the program's to close.
std::shared_ptr<xcb_connection_t> borrow(void* connection) {
    return {static_cast<xcb_connection_t*>(connection), [](xcb_connection_t*) {}};
}

/// Passing a descriptor over anything but a Unix socket would break the connection.
bool has_shared_memory(xcb_connection_t* connection) {
    if (xcb().shm_attach_fd_checked == nullptr) return false;
    const Descriptor socket = Descriptor::copy_of(xcb().get_file_descriptor(connection));
    const xcb_query_extension_reply_t* const extension =
        xcb().get_extension_data(connection, xcb().shm_id);
    return extension != nullptr && extension->present != 0 && is_unix_socket(socket);
}

std::string find_composer(xcb_connection_t* connection) {
    const char* const display = std::getenv(compositor::kX11DisplayVariable);
    if (display == nullptr || xcb().connection_has_error(connection) != 0) return {};
    const std::string name = std::string(compositor::kComposerPropertyPrefix) + display;
    const auto atom =
        reply_to(connection, xcb().intern_atom(connection, 1, name.size(), name.data()),
                 xcb().intern_atom_reply);
    if (!atom || atom->atom == XCB_NONE) return {};
    const xcb_window_t root = xcb().setup_roots_iterator(xcb().get_setup(connection)).data->root;
    const auto path = reply_to(
        connection, xcb().get_property(connection, 0, root, atom->atom, XCB_ATOM_STRING, 0, 64),
        xcb().get_property_reply);
    if (!path) return {};
    return {static_cast<const char*>(xcb().get_property_value(path.get())), path->value_len};
}

/// As it is from version 1.8 on, and before that after XInitThreads.
bool is_xlib_thread_safe() {
    void* const* const lock = static_cast<void**>(find_symbol(kXlib, "_Xglobal_lock"));
    return lock != nullptr && *lock != nullptr;
}

}  // namespace

/// The servers that have to hear of XCloseDisplay or of the process's exit.
struct Server::Open {
    [[gnu::destructor]] static void at_exit() {
        Open& open = per_process<Open>();
        std::unique_lock lock(open.mutex);
        std::vector<std::shared_ptr<Server>> all;
        all.reserve(open.of_xlib.size() + open.own.size());
        for (const auto& [display, server] : open.of_xlib) all.push_back(server);
        for (const std::weak_ptr<Server>& server : open.own) all.push_back(server.lock());
        lock.unlock();
        for (const std::shared_ptr<Server>& server : all) {
            // An error handler may be what exits, and then the last frames could never be shown.
            if (server && !(server->lock_ && server->lock_->is_held())) server->finish_users();
        }
    }

    static int at_close(void* display, void* /*codes*/) {
        Open& open = per_process<Open>();
        std::unique_lock lock(open.mutex);
        const auto entry = open.of_xlib.extract(display);
        lock.unlock();
        if (entry) {
            entry.mapped()->finish_users();
            entry.mapped()->is_closed_ = true;
        }
        return 0;
    }

    std::mutex mutex;  ///< Guards the two lists.
    std::map<void*, std::shared_ptr<Server>> of_xlib;
    std::vector<std::weak_ptr<Server>> own;
};

std::shared_ptr<Server> Server::connect(int& default_screen) {
    const Placeholders placeholders;
    std::shared_ptr<xcb_connection_t> connection(xcb().connect(nullptr, &default_screen),
                                                 xcb().disconnect);
    if (xcb().connection_has_error(connection.get()) != 0) {
        const char* const name = std::getenv("DISPLAY");
        throw std::runtime_error(name != nullptr ? std::string("cannot open the X display ") + name
                                                 : "cannot open an X display: DISPLAY is not set");
    }
    auto server = std::make_shared<Server>(std::move(connection), true);
    Open& open = per_process<Open>();
    const std::lock_guard lock(open.mutex);
    std::erase_if(open.own, [](const auto& each) { return each.expired(); });
    open.own.push_back(server);
    return server;
}

std::shared_ptr<Server> Server::of_xlib(void* display, int& default_screen) {
    default_screen = call<int>(kXlib, "XDefaultScreen", display);
    const auto display_lock =
        is_xlib_thread_safe() ? std::optional(DisplayLock(display)) : std::nullopt;
    Open& open = per_process<Open>();
    const std::lock_guard lock(open.mutex);
    if (const auto found = open.of_xlib.find(display); found != open.of_xlib.end())
        return found->second;

    // Xlib tells its extensions before it closes a display. Their number is their first member.
    const int* const extension = call<int*>(kXlib, "XAddExtension", display);
    if (extension == nullptr) throw std::bad_alloc();
    call<void*>(kXlib, "XESetCloseDisplay", display, *extension, &Open::at_close);
    return open.of_xlib[display] = std::make_shared<Server>(
               borrow(call<void*>("libX11-xcb.so.1", "XGetXCBConnection", display)),
               display_lock.has_value(), display_lock);
}

/// Nothing tells of xcb_disconnect, so no frame may be on its way when a swap returns.
std::shared_ptr<Server> Server::of_xcb(void* connection) {
    return std::make_shared<Server>(borrow(connection), false);
}

Server::Server(std::shared_ptr<xcb_connection_t> connection, bool may_use_in_background,
               std::optional<DisplayLock> lock)
    : offers_shared_memory(has_shared_memory(connection.get())),
      composers_socket(find_composer(connection.get())),
      connection_(std::move(connection)),
      may_use_in_background_(may_use_in_background),
      lock_(lock) {
    if (xcb().connection_has_error(connection_.get()) != 0)
        throw std::runtime_error("the program's X connection is broken");
}

xcb_connection_t* Server::get() const {
    const bool has_gone =
        may_use_in_background_ ? is_closed_.load() : FileIdentity::of(fd_) != socket_;
    return has_gone ? nullptr : connection_.get();
}

bool Server::join(const void* user, std::function<void()> finish) {
    const std::lock_guard lock(mutex_);
    if (may_use_in_background_) users_[user] = std::move(finish);
    return may_use_in_background_;
}

void Server::leave(const void* user) {
    const std::lock_guard lock(mutex_);
    users_.erase(user);
}

bool Server::is_ever_locked() {
    if (lock_ && !is_closed_ && lock_->is_held()) was_locked_ = true;
    return was_locked_;
}

void Server::finish_users() {
    const Uncancellable uncancellable;
    const std::lock_guard lock(mutex_);
    for (const auto& [user, finish] : std::exchange(users_, {})) finish();
}

}  // namespace goldpipe::guest::x11
