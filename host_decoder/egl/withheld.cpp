#include "host_decoder/egl/withheld.h"

#include "host_decoder/gl/buffer_storage.h"

namespace goldpipe::host {

std::span<const std::string_view> Withheld::extensions(Workbench& bench) {
    std::call_once(tried_, [&] {
        const Driver& gl = bench.enter().gl();
        if (!takes_regions(gl, Capabilities())) {
            for (const Profile profile : {Profile::kEs, Profile::kCore})
                extensions_.push_back(buffer_storage_extension({profile}));
        }
        // A shader may make up a handle. On a GPU that reaches only the guest's own video memory,
        // but on a CPU it would reach the renderer's.
        if (display_.is_on_cpu()) extensions_.emplace_back("GL_ARB_bindless_texture");
    });
    return extensions_;
}

}  // namespace goldpipe::host
