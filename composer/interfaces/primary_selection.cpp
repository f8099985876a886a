// zwp_primary_selection_device_manager_v1: the selected text, which the middle button pastes.

#include "composer/interfaces/globals.h"
#include "composer/interfaces/selection_objects.h"
#include "composer/protocol/primary-selection-server.h"

namespace goldpipe::compositor {
namespace {

struct Primary {
    struct Source : DataSource<zwp_primary_selection_source_v1_send_send,
                               zwp_primary_selection_source_v1_send_cancelled> {
        static constexpr const wl_interface* kInterface =
            &zwp_primary_selection_source_v1_interface;
        static constexpr struct zwp_primary_selection_source_v1_interface kRequests {
            on<&Source::offer>, on<&Source::destroy>
        };
        using DataSource::DataSource;
    };

    struct Offer : DataOffer {
        static constexpr const wl_interface* kInterface = &zwp_primary_selection_offer_v1_interface;
        static constexpr struct zwp_primary_selection_offer_v1_interface kRequests {
            on<&Offer::receive>, on<&Offer::destroy>
        };
        using DataOffer::DataOffer;
    };

    static constexpr auto kSelection = &Seat::primary;
    static constexpr auto kSendNewOffer = zwp_primary_selection_device_v1_send_data_offer;
    static constexpr auto kSendType = zwp_primary_selection_offer_v1_send_offer;
    static constexpr auto kSendSelection = zwp_primary_selection_device_v1_send_selection;
};

struct PrimaryDevice : SelectionDevice<Primary> {
    static constexpr const wl_interface* kInterface = &zwp_primary_selection_device_v1_interface;
    static constexpr struct zwp_primary_selection_device_v1_interface kRequests {
        on<&PrimaryDevice::set_selection>, on<&PrimaryDevice::destroy>
    };
    using SelectionDevice::SelectionDevice;
};

struct PrimaryDevices : Resource {
    static constexpr const wl_interface* kInterface =
        &zwp_primary_selection_device_manager_v1_interface;
    using Resource::Resource;

    void create_source(std::uint32_t id) { create_child<Primary::Source>(id); }
    void get_device(std::uint32_t id, wl_resource* /*seat*/) { create_child<PrimaryDevice>(id); }

    static constexpr struct zwp_primary_selection_device_manager_v1_interface kRequests {
        on<&PrimaryDevices::create_source>, on<&PrimaryDevices::get_device>,
            on<&PrimaryDevices::destroy>
    };
};

}  // namespace

void offer_primary_selection(wl_display* display, Composer& composer) {
    add_global<PrimaryDevices>(display, composer, 1);
}

}  // namespace goldpipe::compositor
