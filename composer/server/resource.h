// Wayland objects as C++ objects, whose requests are member functions.
#pragma once

#include <wayland-server.h>

#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace goldpipe::compositor {

class Composer;

/// Thrown by a request. The client is told, and is disconnected.
struct Violation : std::runtime_error {
    Violation(std::uint32_t its_code, const std::string& text)
        : std::runtime_error(text), code(its_code) {}

    std::uint32_t code;  ///< One of the errors of the object that got the request.
};

inline void insist(bool condition, std::uint32_t code, const char* text) {
    if (!condition) throw Violation{code, text};
}

/// A class derived from it has `kInterface`, and its handlers in `kRequests`. The client's object
/// holds one reference, and others may keep the C++ object for longer.
class Resource : public std::enable_shared_from_this<Resource> {
public:
    struct Birth {
        Composer& composer;
        wl_resource* resource;
    };

    Resource(const Birth& birth) : composer(birth.composer), resource_(birth.resource) {}
    Resource(const Resource&) = delete;
    Resource& operator=(const Resource&) = delete;
    virtual ~Resource() = default;

    /// Both are null once the client's object has gone.
    [[nodiscard]] wl_resource* get() const { return resource_; }
    [[nodiscard]] wl_client* client() const {
        return resource_ != nullptr ? wl_resource_get_client(resource_) : nullptr;
    }

    /// Does nothing if the object has gone, or if its version is older than `since`.
    template <typename Event, typename... Arguments>
    void send_since(int since, Event event, Arguments... arguments) const {
        if (resource_ != nullptr && wl_resource_get_version(resource_) >= since) {
            event(resource_, arguments...);
        }
    }
    template <typename Event, typename... Arguments>
    void send(Event event, Arguments... arguments) const {
        send_since(1, event, arguments...);
    }

    [[nodiscard]] int version() const {
        return resource_ != nullptr ? wl_resource_get_version(resource_) : 0;
    }

    /// Disconnects the client, for a fault that shows in a request of some other object.
    void reject(std::uint32_t code, const char* text) const {
        if (resource_ != nullptr) wl_resource_post_error(resource_, code, "%s", text);
    }

    void destroy() {
        if (resource_ != nullptr) wl_resource_destroy(resource_);
    }

    template <typename T, typename... Arguments>
    static std::shared_ptr<T> create(Composer& home, wl_client* owner, int its_version,
                                     std::uint32_t id, Arguments&&... arguments) {
        wl_resource* const resource = wl_resource_create(owner, T::kInterface, its_version, id);
        if (resource == nullptr) throw std::bad_alloc();
        auto object =
            std::make_shared<T>(Birth{home, resource}, std::forward<Arguments>(arguments)...);
        object->self_ = object;
        wl_resource_set_implementation(resource, &T::kRequests,
                                       static_cast<Resource*>(object.get()), finish);
        static_cast<Resource&>(*object).created();
        return object;
    }

    /// For a `new_id` argument.
    template <typename T, typename... Arguments>
    std::shared_ptr<T> create_child(std::uint32_t id, Arguments&&... arguments) const {
        return create<T>(composer, client(), std::min(version(), T::kInterface->version), id,
                         std::forward<Arguments>(arguments)...);
    }

    /// For an object argument, whose interface libwayland has checked. Null for a null one.
    template <typename T>
    static std::shared_ptr<T> from(wl_resource* resource) {
        if (resource == nullptr) return nullptr;
        return std::static_pointer_cast<T>(
            static_cast<Resource*>(wl_resource_get_user_data(resource))->self_);
    }

    Composer& composer;

protected:
    virtual void created() {}
    /// The client has destroyed its object, or has left.
    virtual void gone() {}

    template <typename T>
    std::shared_ptr<T> shared(T* self) {
        return {shared_from_this(), self};
    }

private:
    static void finish(wl_resource* resource) {
        const std::shared_ptr<Resource> object = from<Resource>(resource);
        object->resource_ = nullptr;
        object->gone();
        object->self_.reset();
    }

    wl_resource* resource_;
    std::shared_ptr<Resource> self_;
};

/// Tells the client of the exception that is being handled.
void report_to(wl_resource* resource) noexcept;

template <typename T, typename... Arguments>
T owner_of(void (T::*)(Arguments...));

/// A request's handler. GCC 12 gives it external linkage even for a class in an unnamed namespace,
/// so no two files may have such classes of the same name.
template <auto Method, typename... Arguments>
void on(wl_client* /*client*/, wl_resource* resource, Arguments... arguments) {
    try {
        (Resource::from<decltype(owner_of(Method))>(resource).get()->*Method)(arguments...);
    } catch (...) {
        report_to(resource);
    }
}

/// For a request that is a hint, and that the composer has no use for.
template <typename... Arguments>
void ignored(wl_client* /*client*/, wl_resource* /*resource*/, Arguments... /*arguments*/) {}

template <typename T>
void add_global(wl_display* display, Composer& composer, int newest_version) {
    const auto bind = [](wl_client* client, void* home, std::uint32_t version, std::uint32_t id) {
        try {
            Resource::create<T>(*static_cast<Composer*>(home), client, version, id);
        } catch (const std::bad_alloc&) {
            wl_client_post_no_memory(client);
        }
    };
    if (wl_global_create(display, T::kInterface, newest_version, &composer, bind) == nullptr) {
        throw std::bad_alloc();
    }
}

/// The members of `list` that still exist. It forgets the others.
template <typename T>
std::vector<std::shared_ptr<T>> living(std::vector<std::weak_ptr<T>>& list) {
    std::erase_if(list, [](const std::weak_ptr<T>& each) { return each.expired(); });
    return {list.begin(), list.end()};
}

class Callback : public Resource {
public:
    static constexpr const wl_interface* kInterface = &wl_callback_interface;
    static constexpr int kRequests = 0;
    using Resource::Resource;

    void finish_at(std::uint32_t milliseconds) {
        send(wl_callback_send_done, milliseconds);
        destroy();
    }
};

}  // namespace goldpipe::compositor
