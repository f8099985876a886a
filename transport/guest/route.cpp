#include "transport/guest/route.h"

#include <cstdlib>

#include "transport/client/software_renderer.h"
#include "transport/pipe/socket.h"
#include "transport/pipe/virtio_gpu_pipe.h"
#include "transport/properties/driver_choice.h"
#include "transport/system/random.h"

namespace goldpipe::guest {
namespace {

/// For connecting, and as much again for the answer.
constexpr std::chrono::milliseconds kPatienceBeforeFallback{750};

std::string_view setting(const char* name) {
    const char* const value = ::secure_getenv(name);
    return value != nullptr ? value : "";
}

}  // namespace

Route route() {
    static const Route chosen = [] {
        if (fixed_route) return *fixed_route;
        const Properties properties = Properties::load();
        const bool is_software =
            choose_driver(properties).mode == GpuMode::kSoftware || reason_to_fall_back(properties);
        return is_software ? Route::kSoftware : Route::kHost;
    }();
    return chosen;
}

std::optional<std::string> reason_to_fall_back(const Properties& properties) {
    try {
        if (properties.is_on("goldpipe.fallback", true)) {
            connect(Route::kHost, Use::kEvents, random_bytes<sizeof(wire::ProcessKey)>(),
                    kPatienceBeforeFallback);
        }
        return std::nullopt;
    } catch (const NoHost& failure) {
        return failure.what();
    }
}

Connection connect(Route to, Use use, const wire::ProcessKey& process,
                   std::chrono::milliseconds timeout) {
    std::string text(setting(to == Route::kHost ? kAddressVariable : kSoftwareAddressVariable));
    if (text.empty() && to == Route::kHost) {
        if (const auto node = virtio::find_render_node())
            text = to_string(Address{Transport::kVirtioGpu, *node});
    }
    if (text.empty() && to == Route::kHost) {
        throw NoHost(std::string("no renderer to connect to: ") + kAddressVariable +
                     " is not set (start the program with `goldpipe run`)");
    }
    try {
        const Address address = text.empty() ? Address() : Address::parse(text);
        const bool wants_ring =
            address.transport == Transport::kSharedMemory && use == Use::kCommands;
        const wire::Hello hello{.features = wants_ring ? wire::kRingFeature : 0,
                                .process = process,
                                .token = wire::make_token(setting(kTokenVariable))};
        if (address.transport == Transport::kVirtioGpu) {
            auto node = std::make_unique<Descriptor>(virtio::open_render_node(address.location));
            std::unique_ptr<Pipe> pipe = virtio::open_pipe(*node, use != Use::kCommands);
            wire::greet_host(*pipe, hello);
            return {std::move(node), std::move(pipe)};
        }
        auto socket = std::make_unique<Descriptor>(text.empty() ? connect_to_software_renderer()
                                                                : connect_to(address, timeout));
        std::unique_ptr<Pipe> pipe = wire::greet_host(*socket, hello, timeout);
        return {std::move(socket), std::move(pipe)};
    } catch (const std::exception& error) {
        throw NoHost("cannot use the " +
                     (text.empty() ? "software renderer" : "renderer at " + text) + ": " +
                     error.what());
    }
}

}  // namespace goldpipe::guest
