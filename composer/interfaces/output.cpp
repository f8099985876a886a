#include "composer/interfaces/output.h"

#include <cmath>

#include "composer/interfaces/globals.h"
#include "composer/protocol/xdg-output-server.h"
#include "composer/server/composer.h"

namespace goldpipe::compositor {
namespace {

constexpr const char* kName = "goldpipe-1";
constexpr const char* kDescription = "goldpipe's display";
/// From this version on, wl_output.done stands for a zxdg_output_v1's too.
constexpr int kVersionWithoutDone = 3;

struct LogicalOutput : Resource {
    static constexpr const wl_interface* kInterface = &zxdg_output_v1_interface;
    static constexpr struct zxdg_output_v1_interface kRequests { on<&LogicalOutput::destroy> };
    using Resource::Resource;
};

struct LogicalOutputs : Resource {
    static constexpr const wl_interface* kInterface = &zxdg_output_manager_v1_interface;
    using Resource::Resource;

    void get_output(std::uint32_t id, wl_resource* output) {
        from<Output>(output)->add_companion(create_child<LogicalOutput>(id));
    }

    static constexpr struct zxdg_output_manager_v1_interface kRequests {
        on<&LogicalOutputs::destroy>, on<&LogicalOutputs::get_output>
    };
};

}  // namespace

void Output::created() {
    composer.observers.push_back(shared(this));
    send_since(WL_OUTPUT_NAME_SINCE_VERSION, wl_output_send_name, kName);
    send_since(WL_OUTPUT_DESCRIPTION_SINCE_VERSION, wl_output_send_description, kDescription);
    screen_changed();
}

void Output::add_companion(const std::shared_ptr<Resource>& companion) {
    companions_.push_back(companion);
    companion->send_since(ZXDG_OUTPUT_V1_NAME_SINCE_VERSION, zxdg_output_v1_send_name, kName);
    companion->send_since(ZXDG_OUTPUT_V1_DESCRIPTION_SINCE_VERSION, zxdg_output_v1_send_description,
                          kDescription);
    // Nothing of the wl_output's own is said again, which would crash SDL 2.26 as it starts.
    describe_to(*companion);
    if (companion->version() >= kVersionWithoutDone)
        send_since(WL_OUTPUT_DONE_SINCE_VERSION, wl_output_send_done);
}

void Output::describe_to(const Resource& companion) const {
    const auto [width, height] = composer.screen.extent;
    const double scale = composer.scale_for(client());
    companion.send(zxdg_output_v1_send_logical_position, 0, 0);
    companion.send(zxdg_output_v1_send_logical_size, std::lround(width / scale),
                   std::lround(height / scale));
    if (companion.version() < kVersionWithoutDone) companion.send(zxdg_output_v1_send_done);
}

void Output::screen_changed() {
    const auto [extent, dpi, refresh_nanoseconds, has_window] = composer.screen;
    const double scale = composer.scale_for(client());
    const auto millimetres = [dots = dpi](int pixels) {
        return static_cast<int>(pixels * 25.4 / dots);
    };
    send(wl_output_send_geometry, 0, 0, millimetres(extent.width), millimetres(extent.height),
         WL_OUTPUT_SUBPIXEL_UNKNOWN, "goldpipe", "display", WL_OUTPUT_TRANSFORM_NORMAL);
    send(wl_output_send_mode, WL_OUTPUT_MODE_CURRENT | WL_OUTPUT_MODE_PREFERRED, extent.width,
         extent.height, static_cast<int>(std::lround(1e12 / refresh_nanoseconds)));
    send_since(WL_OUTPUT_SCALE_SINCE_VERSION, wl_output_send_scale, std::ceil(scale));
    for (const std::shared_ptr<Resource>& companion : living(companions_)) describe_to(*companion);
    send_since(WL_OUTPUT_DONE_SINCE_VERSION, wl_output_send_done);
}

void Output::showing(std::span<const Placed> scene) {
    std::erase_if(entered_, [](const auto& each) { return each.expired(); });
    for (const Placed& placed : scene) {
        // A layer is measured in pixels, so its surface is not to take up the output's scale.
        const bool is_unscaled = placed.view->scale != composer.scale_for(client());
        if (placed.surface && placed.surface->client() == client() && !is_unscaled &&
            entered_.insert(placed.surface).second) {
            placed.surface->send(wl_surface_send_enter, get());
        }
    }
}

void offer_output(wl_display* display, Composer& composer) {
    add_global<Output>(display, composer, 4);
    add_global<LogicalOutputs>(display, composer, 3);
}

}  // namespace goldpipe::compositor
