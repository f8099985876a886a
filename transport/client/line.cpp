#include "transport/client/line.h"

#include <cstdlib>

#include "transport/client/software_renderer.h"
#include "transport/pipe/socket.h"
#include "transport/pipe/virtio_gpu_pipe.h"

namespace goldpipe::client {
namespace {

std::string_view setting(const char* name) {
    const char* const value = ::secure_getenv(name);
    return value != nullptr ? value : "";
}

/// Puts the renderer's address, if it has one, into whatever `work` throws.
template <typename Work>
auto reaching(std::string_view address, const Work& work) {
    try {
        return work();
    } catch (const NoHost&) {
        throw;
    } catch (const std::exception& error) {
        throw NoHost(
            "cannot use the " +
            (address.empty() ? "software renderer" : "renderer at " + std::string(address)) + ": " +
            error.what());
    }
}

std::string name_of(const Address& address) {
    return address.location.empty() ? "" : to_string(address);
}

Destination at(std::string_view text) {
    return reaching(text, [&] {
        return Destination{text.empty() ? Address() : Address::parse(text),
                           wire::make_token(setting(kTokenVariable))};
    });
}

Line greet_device(Line line, const wire::ProcessKey& process) {
    const wire::Welcome welcome =
        wire::greet_host(*line.pipe, {.features = wire::kAddedRingsFeature, .process = process});
    line.opcode_count = welcome.opcode_count;
    line.features = welcome.features;
    return line;
}

}  // namespace

Destination Destination::of_host() {
    if (const std::string_view text = setting(kAddressVariable); !text.empty()) return at(text);
    if (const auto node = virtio::find_render_node()) return {{Transport::kVirtioGpu, *node}};
    throw NoHost(std::string("no renderer to connect to: ") + kAddressVariable +
                 " is not set (start the program with `goldpipe run`)");
}

Destination Destination::of_software() {
    return at(setting(kSoftwareAddressVariable));
}

void Destination::reach(const std::function<void()>& work) const {
    reaching(name_of(address), work);
}

Line Destination::dial(Traffic traffic, const wire::ProcessKey& process,
                       std::chrono::milliseconds timeout) const {
    return reaching(name_of(address), [&] {
        if (address.transport != Transport::kVirtioGpu) {
            Descriptor socket = address.location.empty() ? connect_to_software_renderer()
                                                         : connect_to(address, timeout);
            set_timeout(socket, {});
            return greet(std::move(socket), traffic, process, timeout);
        }
        Line line{std::make_unique<Descriptor>(virtio::open_render_node(address.location))};
        line.pipe = virtio::open_pipe(*line.lifeline, traffic == Traffic::kEvents);
        return greet_device(std::move(line), process);
    });
}

Line Destination::greet(Descriptor socket, Traffic traffic, const wire::ProcessKey& process,
                        std::chrono::milliseconds timeout) const {
    return reaching(name_of(address), [&] {
        const bool wants_ring =
            address.transport == Transport::kSharedMemory && traffic == Traffic::kCommands;
        const wire::Hello hello{
            .features = wants_ring ? wire::kRingFeature : 0, .process = process, .token = token};
        Line line{std::make_unique<Descriptor>(std::move(socket))};
        wire::Welcome welcome;
        line.pipe = wire::greet_host(*line.lifeline, hello, timeout, &welcome);
        line.opcode_count = welcome.opcode_count;
        line.features = welcome.features;
        return line;
    });
}

Line Destination::add_ring(const Descriptor& node, Traffic traffic,
                           const wire::ProcessKey& process) const {
    return reaching(name_of(address), [&] {
        Line line{std::make_unique<Descriptor>()};
        line.pipe = virtio::add_pipe(node, *line.lifeline, traffic == Traffic::kEvents);
        return greet_device(std::move(line), process);
    });
}

}  // namespace goldpipe::client
