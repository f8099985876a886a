// An ordinary Wayland client, which draws in shared memory and writes down what it is told.
#pragma once

#include <wayland-client.h>

#include <list>
#include <map>

#include "composer/protocol/goldpipe-client.h"
#include "composer/protocol/xdg-shell-client.h"
#include "tests/support/machine.h"

namespace goldpipe::test {

class WaylandClient {
public:
    WaylandClient();
    ~WaylandClient();

    /// Its events go to `events`, as "name first_argument second_argument".
    template <typename T>
    T* watch(T* object) {
        wl_proxy_add_dispatcher(reinterpret_cast<wl_proxy*>(object), record, this, nullptr);
        return own(object);
    }
    template <typename T>
    T* own(T* object) {
        proxies_.push_front(reinterpret_cast<wl_proxy*>(object));
        return object;
    }

    /// One of the globals, at the newest version.
    template <typename T>
    T* bind(const wl_interface& wanted) {
        const auto [name, version] = globals_.at(wanted.name);
        return static_cast<T*>(wl_registry_bind(registry_, name, &wanted, version));
    }

    wl_surface* make_surface() { return own(wl_compositor_create_surface(compositor)); }
    /// `stride` is in bytes, and 0 for the right one.
    wl_buffer* make_buffer(Extent size, Pixel colour, int stride = 0);
    void draw(wl_surface* surface, Extent size, Pixel colour);

    struct Window {
        wl_surface* surface;
        xdg_surface* base;
        xdg_toplevel* toplevel;
    };
    Window open_window(Extent size, Pixel colour);

    /// Waits until all that it has committed is on the screen.
    void finish();
    Screenshot settle() {
        finish();
        return machine().screenshot();
    }
    /// Waits for an event that starts so, and forgets it and those before it. Returns its unsigned
    /// arguments.
    std::vector<std::uint32_t> expect_event(const std::string& start);
    /// Whether such an event has come since the last one that was expected.
    bool has_heard(const std::string& start);
    /// Whether the composer has cut it off.
    bool is_cut_off() { return wl_display_roundtrip(display) < 0; }

    wl_display* display = wl_display_connect(nullptr);
    wl_compositor* compositor = nullptr;
    wl_subcompositor* subcompositor = nullptr;
    wl_shm* shm = nullptr;
    wl_seat* seat = nullptr;
    wl_data_device_manager* clipboard = nullptr;
    xdg_wm_base* shell = nullptr;
    goldpipe_composer* extension = nullptr;
    wl_data_offer* last_offer = nullptr;
    Descriptor last_file;  ///< Of the last buffer, or of the last event that had one.

private:
    static int record(const void* client, void* proxy, std::uint32_t, const wl_message* message,
                      wl_argument* arguments);

    std::list<std::pair<std::string, std::vector<std::uint32_t>>> events_;
    wl_registry* registry_ = nullptr;
    std::map<std::string, std::pair<std::uint32_t, std::uint32_t>> globals_;
    std::list<wl_proxy*> proxies_;
};

}  // namespace goldpipe::test
