// Decodes the messages for the guest's screen, for one stream.
#pragma once

#include "host_decoder/decoders/current.h"
#include "host_decoder/screen/compositor.h"

namespace goldpipe::host {

class ScreenDecoder {
public:
    /// The stream `is_scanout` of a GPU device, which gives way to any other that composes.
    ScreenDecoder(Call& call, Current& current, Guest& guest, bool is_scanout)
        : call_(call), current_(current), guest_(guest), is_scanout_(is_scanout) {}
    ScreenDecoder(const ScreenDecoder&) = delete;
    ScreenDecoder& operator=(const ScreenDecoder&) = delete;
    ~ScreenDecoder();

    void describe_screen();
    void compose(std::span<const wire::Layer> placements);

private:
    Call& call_;
    Current& current_;
    Guest& guest_;
    const bool is_scanout_;
    bool is_composer_ = false;
    Compositor compositor_;
};

}  // namespace goldpipe::host
