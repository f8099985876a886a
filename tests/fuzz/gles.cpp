// One live stream. Its seeds make a context, and then call GL.
#include "host_decoder/decoders/stream.h"
#include "tests/fuzz/small_renderer.h"

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace goldpipe;
    using namespace goldpipe::test;
    InputPipe pipe(input_of(data, size));
    host::Tally tally;
    host::Renderer& renderer = small_renderer(size);
    survives([&] { host::serve_stream(pipe, renderer.guest.process_for({}), tally); });
    require_nothing_held(renderer);
    return 0;
}
