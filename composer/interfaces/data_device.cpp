// wl_data_device_manager: the clipboard, and drag and drop.

#include <bit>

#include "composer/interfaces/globals.h"
#include "composer/interfaces/selection_objects.h"

namespace goldpipe::compositor {
namespace {

constexpr std::uint32_t kCopy = WL_DATA_DEVICE_MANAGER_DND_ACTION_COPY;
constexpr std::uint32_t kAsk = WL_DATA_DEVICE_MANAGER_DND_ACTION_ASK;
constexpr std::uint32_t kAllActions = kCopy | WL_DATA_DEVICE_MANAGER_DND_ACTION_MOVE | kAsk;
/// Before this version every drag is a copy, and nobody hears how it ends.
constexpr int kVersionWithActions = 3;

struct Clipboard {
    struct Source : DataSource<wl_data_source_send_send, wl_data_source_send_cancelled> {
        static constexpr const wl_interface* kInterface = &wl_data_source_interface;
        using DataSource::DataSource;

        void set_actions(std::uint32_t mask) {
            insist((mask & ~kAllActions) == 0, WL_DATA_SOURCE_ERROR_INVALID_ACTION_MASK,
                   "there is no such action");
            actions = mask;
        }
        void abandon_drag() const {
            send_since(kVersionWithActions, wl_data_source_send_cancelled);
        }

        static constexpr struct wl_data_source_interface kRequests {
            on<&Source::offer>, on<&Source::destroy>, on<&Source::set_actions>
        };

        std::uint32_t actions = kCopy;
    };

    struct Offer : DataOffer {
        static constexpr const wl_interface* kInterface = &wl_data_offer_interface;
        using DataOffer::DataOffer;

        void finish() {
            throw Violation{WL_DATA_OFFER_ERROR_INVALID_FINISH, "only a drop can be finished"};
        }
        void set_actions(std::uint32_t /*mask*/, std::uint32_t /*preferred*/) {
            throw Violation{WL_DATA_OFFER_ERROR_INVALID_OFFER, "only a drag has actions"};
        }

        static constexpr struct wl_data_offer_interface kRequests {
            ignored, on<&Offer::receive>, on<&Offer::destroy>, on<&Offer::finish>,
                on<&Offer::set_actions>
        };
    };

    static constexpr auto kSelection = &Seat::clipboard;
    static constexpr auto kSendNewOffer = wl_data_device_send_data_offer;
    static constexpr auto kSendType = wl_data_offer_send_offer;
    static constexpr auto kSendSelection = wl_data_device_send_selection;
};
using Source = Clipboard::Source;

/// What a surface is offered while a drag is over it, and keeps after a drop.
class DragOffer : public DataOffer {
public:
    static constexpr const wl_interface* kInterface = &wl_data_offer_interface;

    DragOffer(const Birth& birth, const std::shared_ptr<Source>& source)
        : DataOffer(birth, source), source_(source) {}

    void accept(std::uint32_t /*serial*/, const char* type) {
        is_accepted_ = type != nullptr;
        if (const auto source = source_.lock()) source->send(wl_data_source_send_target, type);
    }

    void set_actions(std::uint32_t mask, std::uint32_t preferred) {
        insist((mask & ~kAllActions) == 0, WL_DATA_OFFER_ERROR_INVALID_ACTION_MASK,
               "there is no such action");
        insist((preferred & ~mask) == 0 && std::popcount(preferred) <= 1,
               WL_DATA_OFFER_ERROR_INVALID_ACTION, "it prefers an action that it does not take");
        const std::shared_ptr<Source> source = source_.lock();
        if (!source) return;
        const std::uint32_t common = mask & source->actions;
        const std::uint32_t chosen = (common & preferred) != 0 ? preferred : common & -common;
        if (std::exchange(action_, chosen) == chosen) return;
        send_since(kVersionWithActions, wl_data_offer_send_action, action_);
        source->send_since(kVersionWithActions, wl_data_source_send_action, action_);
    }

    void finish() {
        insist(is_dropped_, WL_DATA_OFFER_ERROR_INVALID_FINISH, "nothing has been dropped");
        if (const auto source = std::exchange(source_, {}).lock())
            source->send_since(kVersionWithActions, wl_data_source_send_dnd_finished);
    }

    /// False if the client will not have it.
    bool drop() {
        is_dropped_ = get() != nullptr && is_accepted_ && action_ != 0;
        return is_dropped_;
    }
    void withdraw() { source_.reset(); }

    static constexpr struct wl_data_offer_interface kRequests {
        on<&DragOffer::accept>, on<&DragOffer::receive>, on<&DragOffer::destroy>,
            on<&DragOffer::finish>, on<&DragOffer::set_actions>
    };

private:
    void created() override { has_actions_ = version() >= kVersionWithActions; }
    [[nodiscard]] bool is_valid() const override { return !source_.expired(); }

    void gone() override {
        if (!is_dropped_ || source_.expired()) return;
        has_actions_ ? source_.lock()->abandon_drag() : finish();
    }

    std::weak_ptr<Source> source_;
    std::uint32_t action_ = 0;
    bool has_actions_ = false;
    bool is_accepted_ = false;
    bool is_dropped_ = false;
};

struct Device : SelectionDevice<Clipboard> {
    static constexpr const wl_interface* kInterface = &wl_data_device_interface;
    using SelectionDevice::SelectionDevice;

    void start_drag(wl_resource* source, wl_resource* origin, wl_resource* icon,
                    std::uint32_t serial);

    static constexpr struct wl_data_device_interface kRequests {
        on<&Device::start_drag>, on<&Device::set_selection>, on<&Device::destroy>
    };
};

/// It lasts for as long as the pointer keeps it. One with no source stays within its client.
class Drag : public Role {
public:
    Drag(Composer& composer, const std::shared_ptr<Source>& source, std::weak_ptr<Surface> origin)
        : composer_(composer), source_(source), origin_(std::move(origin)) {}

    void set_icon(const std::shared_ptr<Surface>& icon) {
        icon_->surface = icon;
        icon_->is_visible = icon_->is_intangible = true;
        icon_->z = INT32_MAX;
        icon_->scale = composer_.scale();
        composer_.scene.add(icon_);
    }

    void move(Point position) {
        applied();
        const std::optional<Placed> hit = composer_.scene.hit(position);
        std::shared_ptr<Surface> surface = hit && !hit->view->on_input ? hit->surface : nullptr;
        const std::shared_ptr<Surface> origin = origin_.lock();
        if (surface && (source_ ? source_->get() == nullptr
                                : !origin || origin->client() != surface->client()))
            surface.reset();
        const Point at = surface ? hit->locate(position) : Point();
        const wl_fixed_t x = wl_fixed_from_double(at.x);
        const wl_fixed_t y = wl_fixed_from_double(at.y);
        if (surface != surface_.lock()) {
            leave();
            if (surface) enter(surface, x, y);
            return;
        }
        for (const Target& target : targets_)
            target.device->send(wl_data_device_send_motion, milliseconds_now(), x, y);
    }

    void end() {
        const auto taker = std::ranges::find_if(
            targets_, [](const Target& target) { return !target.offer || target.offer->drop(); });
        if (taker == targets_.end()) {
            if (source_) source_->abandon_drag();
        } else {
            taker->device->send(wl_data_device_send_drop);
            if (source_)
                source_->send_since(kVersionWithActions, wl_data_source_send_dnd_drop_performed);
            taker->offer.reset();
        }
        source_.reset();
        leave();
        composer_.redraw();
    }

private:
    struct Target {
        std::shared_ptr<Device> device;
        std::shared_ptr<DragOffer> offer;
    };

    /// Puts the icon under the pointer.
    void applied() override {
        const std::shared_ptr<Surface> icon = icon_->surface.lock();
        if (!icon) return;
        const Point position = composer_.seat.pointer.position();
        const Rect corner = Rect::at(position.x + icon->shown.shift.x * icon_->scale,
                                     position.y + icon->shown.shift.y * icon_->scale, 0, 0);
        icon_->x = corner.left;
        icon_->y = corner.top;
        composer_.redraw();
    }

    void enter(const std::shared_ptr<Surface>& surface, wl_fixed_t x, wl_fixed_t y) {
        surface_ = surface;
        for (const std::shared_ptr<SeatObserver>& observer : living(composer_.seat.observers)) {
            const auto device = std::dynamic_pointer_cast<Device>(observer);
            if (!device || device->client() != surface->client()) continue;
            const auto offer = source_ ? device->introduce<DragOffer>(source_) : nullptr;
            if (offer) {
                offer->send_since(kVersionWithActions, wl_data_offer_send_source_actions,
                                  source_->actions);
                if (offer->version() < kVersionWithActions) offer->set_actions(kCopy, kCopy);
            }
            device->send(wl_data_device_send_enter, composer_.serial(), surface->get(), x, y,
                         offer ? offer->get() : nullptr);
            targets_.push_back({device, offer});
        }
    }

    void leave() {
        surface_.reset();
        if (source_ && !targets_.empty()) {
            source_->send(wl_data_source_send_target, nullptr);
            source_->send_since(kVersionWithActions, wl_data_source_send_action, 0);
        }
        for (const auto& [device, offer] : std::exchange(targets_, {})) {
            if (offer) offer->withdraw();
            device->send(wl_data_device_send_leave);
        }
    }

    Composer& composer_;
    std::shared_ptr<Source> source_;
    const std::weak_ptr<Surface> origin_;
    const std::shared_ptr<View> icon_ = std::make_shared<View>();
    std::weak_ptr<Surface> surface_;
    std::vector<Target> targets_;
};

void Device::start_drag(wl_resource* source, wl_resource* origin, wl_resource* icon,
                        std::uint32_t /*serial*/) {
    const auto drag = std::make_shared<Drag>(composer, from<Source>(source), from<Surface>(origin));
    if (icon != nullptr) {
        from<Surface>(icon)->take_role(kInterface, drag, WL_DATA_DEVICE_ERROR_ROLE);
        drag->set_icon(from<Surface>(icon));
    }
    const bool has_begun = composer.seat.start_drag(
        client(), {[drag](Point position) { drag->move(position); }, [drag] { drag->end(); }});
    has_begun ? drag->move(composer.seat.pointer.position()) : drag->end();
}

struct DataDevices : Resource {
    static constexpr const wl_interface* kInterface = &wl_data_device_manager_interface;
    using Resource::Resource;

    void create_source(std::uint32_t id) { create_child<Source>(id); }
    void get_device(std::uint32_t id, wl_resource* /*seat*/) { create_child<Device>(id); }

    static constexpr struct wl_data_device_manager_interface kRequests {
        on<&DataDevices::create_source>, on<&DataDevices::get_device>
    };
};

}  // namespace

void offer_data_devices(wl_display* display, Composer& composer) {
    add_global<DataDevices>(display, composer, 3);
}

}  // namespace goldpipe::compositor
