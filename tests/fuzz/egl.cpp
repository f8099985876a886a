// The records of a capture: many streams of many processes, which share EGL's objects, colour
// buffers and the screen.
#include "host_decoder/replay/replayer.h"
#include "tests/fuzz/small_renderer.h"

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace goldpipe;
    using namespace goldpipe::test;
    host::Renderer& renderer = small_renderer(size);
    InputPipe pipe(input_of(data, size));
    host::Tally tally;
    survives([&] { host::replay(pipe, renderer.guest, tally); });
    renderer.guest.set_display({{64, 64}});
    require_nothing_held(renderer);
    return 0;
}
