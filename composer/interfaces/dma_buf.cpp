// zwp_linux_dmabuf_v1, by which stock Mesa in a VM finds virgl and hands its frames over, as
// does a program that allocates with our GBM.

#include <libdrm/drm_fourcc.h>
#include <sys/stat.h>

#include <cstring>

#include "composer/interfaces/globals.h"
#include "composer/protocol/linux-dmabuf-server.h"
#include "composer/server/client_buffer.h"
#include "gralloc_goldfish/hardware/status.h"
#include "gralloc_goldfish/window/dma_buffer.h"
#include "transport/api/buffer_layout.h"
#include "transport/pipe/virtio_gpu_pipe.h"

namespace goldpipe::compositor {
namespace {

using Node = std::shared_ptr<const Descriptor>;

/// As the protocol's table has it. virgl chooses a layout itself, and so has no modifiers.
struct Format {
    std::uint32_t code;
    std::uint32_t padding = 0;
    std::uint64_t modifier = DRM_FORMAT_MOD_INVALID;
};
constexpr std::array<Format, 2> kFormats{{{DRM_FORMAT_ARGB8888}, {DRM_FORMAT_XRGB8888}}};

wl_array array_of(auto& value) {
    return {sizeof(value), 0, &value};
}

class Parameters : public Resource {
public:
    static constexpr const wl_interface* kInterface = &zwp_linux_buffer_params_v1_interface;
    Parameters(const Birth& birth, Node node) : Resource(birth), node_(std::move(node)) {}

    void add(int fd, std::uint32_t plane, std::uint32_t offset, std::uint32_t stride,
             std::uint32_t /*modifier_high*/, std::uint32_t /*modifier_low*/) {
        Descriptor buffer(fd);
        insist(node_ != nullptr, ZWP_LINUX_BUFFER_PARAMS_V1_ERROR_ALREADY_USED,
               "it has made its buffer");
        insist(plane == 0, ZWP_LINUX_BUFFER_PARAMS_V1_ERROR_PLANE_IDX, "a picture has one plane");
        insist(!buffer_, ZWP_LINUX_BUFFER_PARAMS_V1_ERROR_PLANE_SET, "the plane is set already");
        insist(offset == 0, ZWP_LINUX_BUFFER_PARAMS_V1_ERROR_OUT_OF_BOUNDS,
               "a picture starts its buffer");
        buffer_ = std::move(buffer);
        stride_ = stride;
    }

    void try_to_create(int width, int height, std::uint32_t format, std::uint32_t flags) {
        try {
            send(zwp_linux_buffer_params_v1_send_created, make(0, {width, height}, format, flags));
        } catch (const std::runtime_error&) {
            send(zwp_linux_buffer_params_v1_send_failed);
        }
    }

    void create_at_once(std::uint32_t id, int width, int height, std::uint32_t format,
                        std::uint32_t flags) {
        make(id, {width, height}, format, flags);
    }

    static constexpr struct zwp_linux_buffer_params_v1_interface kRequests {
        on<&Parameters::destroy>, on<&Parameters::add>, on<&Parameters::try_to_create>,
            on<&Parameters::create_at_once>
    };

private:
    wl_resource* make(std::uint32_t id, Extent extent, std::uint32_t format, std::uint32_t flags) {
        insist(node_ != nullptr, ZWP_LINUX_BUFFER_PARAMS_V1_ERROR_ALREADY_USED,
               "it has made its buffer");
        insist(static_cast<bool>(buffer_), ZWP_LINUX_BUFFER_PARAMS_V1_ERROR_INCOMPLETE,
               "it has no plane");
        insist(std::ranges::count(kFormats, format, &Format::code) != 0,
               ZWP_LINUX_BUFFER_PARAMS_V1_ERROR_INVALID_FORMAT, "that format was not offered");
        insist(BufferLayout::of(PixelFormat::kBgra8888, extent).has_value(),
               ZWP_LINUX_BUFFER_PARAMS_V1_ERROR_INVALID_DIMENSIONS,
               "a buffer may have 16384 pixels a side, and 512 MiB");
        Node node = std::move(node_);
        if (flags != 0) throw std::runtime_error("a picture cannot be inverted or interlaced");
        android::GraphicBuffer own;
        const int status = android::status_of([&] {
            own = android::DmaBuffer::import({buffer_.get(), extent, format, 0, stride_}).buffer;
        });
        if (own) return ClientBuffer::create(shared_from_this(), id, std::move(own), false);
        if (status != -ENOTSUP) throw std::runtime_error("that is not the dma-buf's own layout");
        auto picture = std::make_unique<VirglPicture>(std::move(node), std::move(buffer_), extent);
        return ClientBuffer::create(client(), id, std::move(picture),
                                    format == DRM_FORMAT_XRGB8888);
    }

    Node node_;  ///< Null once it has been used.
    Descriptor buffer_;
    std::uint32_t stride_ = 0;
};

class Feedback : public Resource {
public:
    static constexpr const wl_interface* kInterface = &zwp_linux_dmabuf_feedback_v1_interface;
    static constexpr struct zwp_linux_dmabuf_feedback_v1_interface kRequests {
        on<&Feedback::destroy>
    };
    using Resource::Resource;

    void describe(const Descriptor& node) const {
        struct stat status {};
        ::fstat(node.get(), &status);
        const Descriptor table = create_shared_memory("formats", sizeof(kFormats));
        std::memcpy(Mapping(sizeof(kFormats), table).bytes().data(), kFormats.data(),
                    sizeof(kFormats));
        std::array<std::uint16_t, kFormats.size()> all{0, 1};
        wl_array device = array_of(status.st_rdev);
        wl_array formats = array_of(all);

        send(zwp_linux_dmabuf_feedback_v1_send_format_table, table.get(), sizeof(kFormats));
        send(zwp_linux_dmabuf_feedback_v1_send_main_device, &device);
        send(zwp_linux_dmabuf_feedback_v1_send_tranche_target_device, &device);
        send(zwp_linux_dmabuf_feedback_v1_send_tranche_flags, 0);
        send(zwp_linux_dmabuf_feedback_v1_send_tranche_formats, &formats);
        send(zwp_linux_dmabuf_feedback_v1_send_tranche_done);
        send(zwp_linux_dmabuf_feedback_v1_send_done);
    }
};

class DmaBufs : public Resource {
public:
    static constexpr const wl_interface* kInterface = &zwp_linux_dmabuf_v1_interface;
    using Resource::Resource;

    void create_parameters(std::uint32_t id) { create_child<Parameters>(id, node()); }
    void give_feedback(std::uint32_t id) { create_child<Feedback>(id)->describe(*node()); }
    void give_surface_feedback(std::uint32_t id, wl_resource* /*surface*/) { give_feedback(id); }

    static constexpr struct zwp_linux_dmabuf_v1_interface kRequests {
        on<&DmaBufs::destroy>, on<&DmaBufs::create_parameters>, on<&DmaBufs::give_feedback>,
            on<&DmaBufs::give_surface_feedback>
    };

private:
    void created() override {
        if (wl_resource_get_version(get()) >=
            ZWP_LINUX_DMABUF_V1_GET_DEFAULT_FEEDBACK_SINCE_VERSION)
            return;
        for (const Format& format : kFormats) {
            send(zwp_linux_dmabuf_v1_send_format, format.code);
            send_since(ZWP_LINUX_DMABUF_V1_MODIFIER_SINCE_VERSION,
                       zwp_linux_dmabuf_v1_send_modifier, format.code, format.modifier >> 32,
                       format.modifier & UINT32_MAX);
        }
    }

    const Node& node() {
        if (!node_)
            node_ = std::make_shared<Descriptor>(
                virtio::open_render_node(virtio::find_render_node().value()));
        return node_;
    }

    Node node_;
};

}  // namespace

void offer_dma_bufs(wl_display* display, Composer& composer) {
    if (virtio::find_render_node()) add_global<DmaBufs>(display, composer, 4);
}

}  // namespace goldpipe::compositor
