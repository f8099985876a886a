// wl_data_device_manager, for copying between the guest's programs. Some toolkits take no input
// without it. Drags are cancelled at once.

#include "composer/server/composer.h"
#include "composer/server/globals.h"

namespace goldpipe::compositor {
namespace {

constexpr std::size_t kMostTypes = 64;

class Source : public Resource {
public:
    static constexpr const wl_interface* kInterface = &wl_data_source_interface;
    using Resource::Resource;

    void offer(const char* type) {
        if (types.size() < kMostTypes) types.emplace_back(type);
    }

    static constexpr struct wl_data_source_interface kRequests {
        on<&Source::offer>, on<&Source::destroy>, ignored
    };

    std::vector<std::string> types;

private:
    void gone() override {
        if (composer.seat.selection.lock().get() != this) return;
        composer.seat.selection.reset();
        composer.seat.offer_selection();
    }
};

class Offer : public Resource {
public:
    static constexpr const wl_interface* kInterface = &wl_data_offer_interface;

    Offer(const Birth& birth, std::weak_ptr<Source> source)
        : Resource(birth), source_(std::move(source)) {}

    void receive(const char* type, int fd) {
        const Descriptor destination(fd);
        if (const auto source = source_.lock()) source->send(wl_data_source_send_send, type, fd);
    }

    static constexpr struct wl_data_offer_interface kRequests {
        ignored, on<&Offer::receive>, on<&Offer::destroy>, ignored, ignored
    };

private:
    std::weak_ptr<Source> source_;
};

class Device : public Resource {
public:
    static constexpr const wl_interface* kInterface = &wl_data_device_interface;
    using Resource::Resource;

    void start_drag(wl_resource* source, wl_resource*, wl_resource*, std::uint32_t) {
        if (source != nullptr) wl_data_source_send_cancelled(source);
    }

    void set_selection(wl_resource* source, std::uint32_t /*serial*/) {
        Seat& seat = composer.seat;
        const std::shared_ptr<Resource> before =
            std::exchange(seat.selection, from<Source>(source)).lock();
        if (before && before->get() != source) before->send(wl_data_source_send_cancelled);
        seat.offer_selection();
    }

    static constexpr struct wl_data_device_interface kRequests {
        on<&Device::start_drag>, on<&Device::set_selection>, on<&Device::destroy>
    };
};

class Manager : public Resource {
public:
    static constexpr const wl_interface* kInterface = &wl_data_device_manager_interface;
    using Resource::Resource;

    void create_source(std::uint32_t id) { create_child<Source>(id); }
    void get_device(std::uint32_t id, wl_resource* /*seat*/) {
        composer.seat.data_devices.push_back(create_child<Device>(id));
    }

    static constexpr struct wl_data_device_manager_interface kRequests {
        on<&Manager::create_source>, on<&Manager::get_device>
    };
};

/// Only the client that has the keyboard may read it.
void offer_selection(Seat& seat) {
    const auto source = std::static_pointer_cast<Source>(seat.selection.lock());
    for (const std::shared_ptr<Resource>& device : living(seat.data_devices)) {
        if (device->client() != seat.keyboard_client()) continue;
        if (!source) {
            device->send(wl_data_device_send_selection, nullptr);
            continue;
        }
        const std::shared_ptr<Offer> offer = device->create_child<Offer>(0, source);
        device->send(wl_data_device_send_data_offer, offer->get());
        for (const std::string& type : source->types)
            offer->send(wl_data_offer_send_offer, type.c_str());
        device->send(wl_data_device_send_selection, offer->get());
    }
}

}  // namespace

void offer_clipboard(wl_display* display, Composer& composer) {
    composer.seat.offer_selection = [&seat = composer.seat] { offer_selection(seat); };
    add_global<Manager>(display, composer, 3);
}

}  // namespace goldpipe::compositor
