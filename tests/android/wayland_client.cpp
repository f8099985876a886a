#include "tests/android/wayland_client.h"

#include <sys/mman.h>

namespace goldpipe::test {

WaylandClient::WaylandClient() {
    static constexpr wl_registry_listener kListener{
        [](void* self, wl_registry*, std::uint32_t name, const char* interface,
           std::uint32_t version) {
            static_cast<WaylandClient*>(self)->globals_[interface] = {name, version};
        },
        [](void*, wl_registry*, std::uint32_t) {}};
    registry_ = own(wl_display_get_registry(display));
    wl_registry_add_listener(registry_, &kListener, this);
    wl_display_roundtrip(display);
    compositor = own(bind<wl_compositor>(wl_compositor_interface));
    subcompositor = own(bind<wl_subcompositor>(wl_subcompositor_interface));
    shm = own(bind<wl_shm>(wl_shm_interface));
    seat = own(bind<wl_seat>(wl_seat_interface));
    clipboard = own(bind<wl_data_device_manager>(wl_data_device_manager_interface));
    shell = own(bind<xdg_wm_base>(xdg_wm_base_interface));
    extension = own(bind<goldpipe_composer>(goldpipe_composer_interface));
}

WaylandClient::~WaylandClient() {
    for (wl_proxy* const proxy : proxies_) wl_proxy_destroy(proxy);
    wl_display_disconnect(display);
}

int WaylandClient::record(const void* client, void* proxy, std::uint32_t, const wl_message* message,
                          wl_argument* arguments) {
    auto& self = *static_cast<WaylandClient*>(const_cast<void*>(client));
    std::string text =
        std::string(wl_proxy_get_class(static_cast<wl_proxy*>(proxy))) + '.' + message->name;
    std::vector<std::uint32_t> numbers;
    for (const char type : std::string_view(message->signature)) {
        if (type == '?' || std::isdigit(type)) continue;
        // Unsigned numbers are mostly serials and times, which a test cannot know.
        if (type == 'i') text += ' ' + std::to_string(arguments->i);
        if (type == 'f') text += ' ' + std::to_string(wl_fixed_to_int(arguments->f));
        if (type == 'u') numbers.push_back(arguments->u);
        if (type == 's' && arguments->s != nullptr) text += ' ' + std::string(arguments->s);
        if (type == 'h') self.last_file = Descriptor(arguments->h);
        if (type == 'n')
            self.last_offer = self.watch(reinterpret_cast<wl_data_offer*>(arguments->o));
        if (type == 'u' && (text.ends_with(".key") || text.ends_with(".button")))
            text += ' ' + std::to_string(arguments[2].u);
        ++arguments;
    }
    self.events_.emplace_back(text, numbers);
    return 0;
}

wl_buffer* WaylandClient::make_buffer(Extent size, Pixel colour, int stride) {
    const std::vector<Pixel> pixels(size.width * size.height,
                                    {colour[2], colour[1], colour[0], colour[3]});
    last_file = Descriptor(::memfd_create("pixels", MFD_CLOEXEC));
    const int length = ::write(last_file.get(), pixels.data(), 4 * pixels.size());
    wl_shm_pool* const pool = own(wl_shm_create_pool(shm, last_file.get(), length));
    return watch(wl_shm_pool_create_buffer(pool, 0, size.width, size.height,
                                           stride != 0 ? stride : 4 * size.width,
                                           WL_SHM_FORMAT_ARGB8888));
}

void WaylandClient::draw(wl_surface* surface, Extent size, Pixel colour) {
    wl_surface_attach(surface, make_buffer(size, colour), 0, 0);
    wl_surface_damage(surface, 0, 0, INT32_MAX, INT32_MAX);
    wl_surface_commit(surface);
}

WaylandClient::Window WaylandClient::open_window(Extent size, Pixel colour) {
    Window window{make_surface()};
    window.base = watch(xdg_wm_base_get_xdg_surface(shell, window.surface));
    window.toplevel = watch(xdg_surface_get_toplevel(window.base));
    wl_surface_commit(window.surface);
    expect_event("xdg_surface.configure");
    draw(window.surface, size, colour);
    return window;
}

void WaylandClient::finish() {
    static constexpr wl_callback_listener kListener{
        [](void* is_done, wl_callback*, std::uint32_t) { *static_cast<bool*>(is_done) = true; }};
    bool is_done = false;
    wl_callback_add_listener(
        own(goldpipe_transaction_apply(goldpipe_composer_create_transaction(extension))),
        &kListener, &is_done);
    while (!is_done && wl_display_dispatch(display) >= 0) {
    }
}

std::vector<std::uint32_t> WaylandClient::expect_event(const std::string& start) {
    do {
        while (!events_.empty()) {
            const auto [text, numbers] = events_.front();
            events_.pop_front();
            if (text.starts_with(start)) return numbers;
        }
    } while (wl_display_dispatch(display) >= 0);
    throw std::runtime_error("cut off while waiting for " + start);
}

bool WaylandClient::has_heard(const std::string& start) {
    finish();
    return std::ranges::any_of(events_,
                               [&](const auto& each) { return each.first.starts_with(start); });
}

}  // namespace goldpipe::test
