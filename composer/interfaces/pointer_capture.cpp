// The two interfaces by which a game takes the mouse: relative motion, and locks and confinements.

#include "composer/interfaces/globals.h"
#include "composer/protocol/pointer-constraints-server.h"
#include "composer/protocol/relative-pointer-server.h"
#include "composer/server/composer.h"

namespace goldpipe::compositor {
namespace {

struct RelativePointer : Resource {
    static constexpr const wl_interface* kInterface = &zwp_relative_pointer_v1_interface;
    static constexpr struct zwp_relative_pointer_v1_interface kRequests {
        on<&RelativePointer::destroy>
    };
    using Resource::Resource;
};

struct RelativePointers : Resource {
    static constexpr const wl_interface* kInterface = &zwp_relative_pointer_manager_v1_interface;
    using Resource::Resource;

    void get_pointer(std::uint32_t id, wl_resource* /*pointer*/) {
        composer.seat.pointer.relative_devices.add(create_child<RelativePointer>(id));
    }

    static constexpr struct zwp_relative_pointer_manager_v1_interface kRequests {
        on<&RelativePointers::destroy>, on<&RelativePointers::get_pointer>
    };
};

/// What a lock and a confinement have in common.
class Capture : public Resource, public Role {
public:
    using Resource::Resource;

    void begin(const std::shared_ptr<Surface>& surface, wl_resource* region, bool is_lock,
               bool is_persistent) {
        *constraint_ = {.surface = surface,
                        .is_lock = is_lock,
                        .area = area_of(region, kEverywhere),
                        .on_change = [this, is_persistent](bool is_in_force) {
                            announce(is_in_force);
                            if (!is_in_force && !is_persistent) constraint_->surface.reset();
                        }};
        composer.seat.pointer.constraints.push_back(constraint_);
        composer.seat.pointer.aim();
    }

    void set_region(wl_resource* region) { area_ = area_of(region, kEverywhere); }
    void set_hint(wl_fixed_t x, wl_fixed_t y) {
        hint_ = {wl_fixed_to_double(x), wl_fixed_to_double(y)};
    }

private:
    virtual void announce(bool is_in_force) = 0;

    /// It does not wait for the commit's fence, as a game unlocks straight after its hint.
    void committing() override {
        if (area_) constraint_->area = *std::exchange(area_, {});
        constraint_->hint = hint_;
    }

    void gone() override {
        constraint_->surface.reset();
        constraint_->on_change = [](bool) {};
        composer.redraw();
    }

    const std::shared_ptr<Pointer::Constraint> constraint_ =
        std::make_shared<Pointer::Constraint>();
    std::optional<Area> area_;
    std::optional<Point> hint_;
};

struct Lock : Capture {
    static constexpr const wl_interface* kInterface = &zwp_locked_pointer_v1_interface;
    static constexpr struct zwp_locked_pointer_v1_interface kRequests {
        on<&Lock::destroy>, on<&Lock::set_hint>, on<&Lock::set_region>
    };
    using Capture::Capture;

    void announce(bool is_in_force) override {
        send(is_in_force ? zwp_locked_pointer_v1_send_locked : zwp_locked_pointer_v1_send_unlocked);
    }
};

struct Confinement : Capture {
    static constexpr const wl_interface* kInterface = &zwp_confined_pointer_v1_interface;
    static constexpr struct zwp_confined_pointer_v1_interface kRequests {
        on<&Confinement::destroy>, on<&Confinement::set_region>
    };
    using Capture::Capture;

    void announce(bool is_in_force) override {
        send(is_in_force ? zwp_confined_pointer_v1_send_confined
                         : zwp_confined_pointer_v1_send_unconfined);
    }
};

struct Constraints : Resource {
    static constexpr const wl_interface* kInterface = &zwp_pointer_constraints_v1_interface;
    using Resource::Resource;

    template <typename Kind>
    void capture(std::uint32_t id, wl_resource* resource, wl_resource* /*pointer*/,
                 wl_resource* region, std::uint32_t lifetime) {
        const std::shared_ptr<Surface> surface = from<Surface>(resource);
        const std::shared_ptr<Kind> made = create_child<Kind>(id);
        surface->take_addition(kInterface, made,
                               ZWP_POINTER_CONSTRAINTS_V1_ERROR_ALREADY_CONSTRAINED);
        made->begin(surface, region, std::is_same_v<Kind, Lock>,
                    lifetime == ZWP_POINTER_CONSTRAINTS_V1_LIFETIME_PERSISTENT);
    }

    static constexpr struct zwp_pointer_constraints_v1_interface kRequests {
        on<&Constraints::destroy>, on<&Constraints::capture<Lock>>,
            on<&Constraints::capture<Confinement>>
    };
};

}  // namespace

void offer_pointer_capture(wl_display* display, Composer& composer) {
    add_global<RelativePointers>(display, composer, 1);
    add_global<Constraints>(display, composer, 1);
}

}  // namespace goldpipe::compositor
