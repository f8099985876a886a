// virglrenderer, for a guest's stock Mesa. The library keeps one state for the whole process, and
// all of its calls come from the device's thread.
#pragma once

#include <deque>

#include "host_decoder/egl/display.h"
#include "host_decoder/virtio/command.h"
#include "transport/api/geometry.h"

namespace goldpipe::host::virtio {

/// Its calls throw Rejection.
class Virgl {
public:
    struct Capset {
        std::uint32_t version;
        std::uint32_t size;
    };

    /// This needs no driver, so a guest that never uses virgl never starts it.
    static Capset describe(std::uint32_t capset);

    explicit Virgl(const Display& display);
    Virgl(const Virgl&) = delete;
    Virgl& operator=(const Virgl&) = delete;
    ~Virgl();

    std::vector<std::byte> capabilities(std::uint32_t capset, std::uint32_t version) const;

    void create_context(std::uint32_t context) const;
    void destroy_context(std::uint32_t context) const;
    void set_attached(std::uint32_t context, std::uint32_t resource, bool is_attached) const;
    void submit(std::uint32_t context, std::span<const std::byte> commands) const;

    void create_resource(const virtio_gpu_resource_create_3d& request) const;
    void destroy_resource(std::uint32_t resource) const;
    /// The backing stays in use until it is dropped.
    void set_backing(std::uint32_t resource, const Backing& backing) const;
    void drop_backing(std::uint32_t resource) const;
    void transfer(const virtio_gpu_transfer_host_3d& request, bool is_to_host) const;
    /// Rows from the top, with 4 bytes to a pixel and no gaps.
    void read(std::uint32_t resource, const Rect& area, std::span<std::byte> rows) const;

    /// Answers the command once the GPU has done all that came before it.
    void answer_when_done(Command&& command);
    /// To be called soon and often, for as long as it is busy.
    void poll() const;
    [[nodiscard]] bool is_busy() const { return !fenced_.empty(); }
    void release_all() { retire(last_fence_); }

private:
    void retire(std::uint32_t fence);

    const Display& display_;
    std::deque<Command> fenced_;
    std::uint32_t last_fence_ = 0;  ///< That of the last of them. The others count down from it.
};

}  // namespace goldpipe::host::virtio
