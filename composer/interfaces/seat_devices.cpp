// wl_seat, and its pointers, keyboards and touch screens.

#include "composer/interfaces/globals.h"
#include "composer/server/composer.h"

namespace goldpipe::compositor {
namespace {

struct PointerDevice : Resource {
    static constexpr const wl_interface* kInterface = &wl_pointer_interface;
    using Resource::Resource;

    void set_cursor(std::uint32_t /*serial*/, wl_resource* resource, int x, int y) {
        const std::shared_ptr<Surface> surface = from<Surface>(resource);
        if (surface) surface->take_role(kInterface, {}, WL_POINTER_ERROR_ROLE);
        Pointer& pointer = composer.seat.pointer;
        if (!pointer.is_with(client())) return;
        surface ? pointer.cursor.set(surface, {1.0 * x, 1.0 * y})
                : pointer.cursor.set(wire::Cursor::Shape::kHidden);
    }

    static constexpr struct wl_pointer_interface kRequests {
        on<&PointerDevice::set_cursor>, on<&PointerDevice::destroy>
    };
};

struct KeyboardDevice : Resource {
    static constexpr const wl_interface* kInterface = &wl_keyboard_interface;
    static constexpr struct wl_keyboard_interface kRequests { on<&KeyboardDevice::destroy> };
    using Resource::Resource;
};

struct TouchDevice : Resource {
    static constexpr const wl_interface* kInterface = &wl_touch_interface;
    static constexpr struct wl_touch_interface kRequests { on<&TouchDevice::destroy> };
    using Resource::Resource;
};

class SeatResource : public Resource {
public:
    static constexpr const wl_interface* kInterface = &wl_seat_interface;
    using Resource::Resource;

    void get_pointer(std::uint32_t id) {
        composer.seat.pointer.add(create_child<PointerDevice>(id));
    }
    void get_keyboard(std::uint32_t id) {
        composer.seat.keyboard.add(create_child<KeyboardDevice>(id));
    }
    void get_touch(std::uint32_t id) {
        composer.seat.touch.devices.add(create_child<TouchDevice>(id));
    }

    static constexpr struct wl_seat_interface kRequests {
        on<&SeatResource::get_pointer>, on<&SeatResource::get_keyboard>,
            on<&SeatResource::get_touch>, on<&SeatResource::destroy>
    };

private:
    void created() override {
        send(wl_seat_send_capabilities,
             WL_SEAT_CAPABILITY_POINTER | WL_SEAT_CAPABILITY_KEYBOARD | WL_SEAT_CAPABILITY_TOUCH);
        send_since(WL_SEAT_NAME_SINCE_VERSION, wl_seat_send_name, "seat0");
    }
};

}  // namespace

void offer_seat(wl_display* display, Composer& composer) {
    add_global<SeatResource>(display, composer, 5);
}

}  // namespace goldpipe::compositor
