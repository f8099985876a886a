#include "host_decoder/decoders/screen_decoder.h"

#include "host_decoder/gl/answers.h"
#include "host_decoder/state/guest.h"

namespace goldpipe::host {

ScreenDecoder::~ScreenDecoder() {
    if (is_composer_) --guest_.screen.composers;
}

void ScreenDecoder::describe_screen() {
    answer::DescribeScreen(call_, guest_.screen.describe());
}

void ScreenDecoder::compose(std::span<const wire::Layer> placements) {
    if (placements.size() > wire::kMostLayers) throw ProtocolError("it has too many layers");

    std::vector<Layer> layers;
    for (const wire::Layer& placement : placements) {
        Layer layer{placement, guest_.buffers.find_picture(placement.buffer)};
        // A buffer may have been freed since the guest sent this, and then its layer has gone.
        if (!layer.buffer && placement.buffer != wire::BufferKey{}) continue;
        if (!placement.is_valid(layer.buffer ? layer.buffer->shape.extent : Extent())) {
            throw ProtocolError("a layer has a value that is out of range");
        }
        if (layer.buffer && layer.buffer->shape.format == PixelFormat::kRgbx8888)
            layer.placement.blend = wire::Blend::kNone;
        layers.push_back(std::move(layer));
    }
    if (!is_scanout_ && !std::exchange(is_composer_, true)) ++guest_.screen.composers;
    current_.step_aside(
        [&](Workbench& bench) { guest_.screen.compose(bench, compositor_, std::move(layers)); });
}

}  // namespace goldpipe::host
