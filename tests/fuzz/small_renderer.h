// One renderer for all of a target's inputs, since the driver is slow to load.
#pragma once

#include "host_decoder/server/process_setup.h"
#include "host_decoder/server/renderer.h"
#include "tests/fuzz/target.h"

namespace goldpipe::test {

/// Its limits are low, so that inputs reach them.
inline host::Renderer& small_renderer() {
    static auto* const renderer = [] {
        host::prepare_process(true);
        return new host::Renderer({.display = {{64, 64}},
                                   .shows_x11_frames = true,
                                   .limits = {.gpu_mebibytes = 32,
                                              .objects = 2000,
                                              .contexts = 8,
                                              .streams = 32,
                                              .message_mebibytes = 8}},
                                  nullptr);
    }();
    return *renderer;
}

/// Whatever an input took must have been given back.
inline void require_nothing_held() {
    const host::Status status = small_renderer().status();
    require(status.gpu_bytes == 0 && status.objects == 0 && status.contexts == 0 &&
            status.streams == 0);
}

}  // namespace goldpipe::test
