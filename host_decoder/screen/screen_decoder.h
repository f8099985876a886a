// Decodes the messages for the guest's screen, for one stream.
#pragma once

#include "host_decoder/egl/current.h"
#include "host_decoder/screen/compositor.h"

namespace goldpipe::host {

class ScreenDecoder {
public:
    ScreenDecoder(Call& call, Current& current, Guest& guest)
        : call_(call), current_(current), guest_(guest) {}

    void describe();
    void compose();

private:
    Call& call_;
    Current& current_;
    Guest& guest_;
    Compositor compositor_;
};

}  // namespace goldpipe::host
