// A client's wl_output: the one display.
#pragma once

#include <set>

#include "composer/server/scene.h"

namespace goldpipe::compositor {

class Output : public Resource, public ScreenObserver {
public:
    static constexpr const wl_interface* kInterface = &wl_output_interface;
    static constexpr struct wl_output_interface kRequests { on<&Output::destroy> };
    using Resource::Resource;

    /// A zxdg_output_v1, whose news goes out with this one's.
    void add_companion(const std::shared_ptr<Resource>& companion);

private:
    void created() override;
    void screen_changed() override;
    void describe_to(const Resource& companion) const;
    void showing(std::span<const Placed> scene) override;

    std::vector<std::weak_ptr<Resource>> companions_;
    std::set<std::weak_ptr<Surface>, std::owner_less<>> entered_;
};

}  // namespace goldpipe::compositor
