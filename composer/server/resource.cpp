#include "composer/server/resource.h"

namespace goldpipe::compositor {

void report_to(wl_resource* resource) noexcept {
    wl_client* const client = wl_resource_get_client(resource);
    try {
        throw;
    } catch (const Violation& violation) {
        wl_resource_post_error(resource, violation.code, "%s", violation.what());
    } catch (const std::exception& failure) {
        wl_client_post_implementation_error(client, "%s", failure.what());
    }
}

}  // namespace goldpipe::compositor
