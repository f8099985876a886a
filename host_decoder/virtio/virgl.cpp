#include "host_decoder/virtio/virgl.h"

#include <sys/uio.h>

#include <cstdio>

#include "transport/system/log.h"

extern "C" {
#include <virglrenderer.h>
}

/// The library's header only declares it.
struct virgl_box : virtio_gpu_box {};

namespace goldpipe::host::virtio {
namespace {

/// More than a guest that waits for its fences ever has.
constexpr std::size_t kMostFenced = 64;

void require(int result, const char* what) {
    if (result != 0) throw Rejection(std::string("virglrenderer cannot ") + what);
}

void log_complaint(const char* format, va_list arguments) {
    std::array<char, 256> text{};
    std::vsnprintf(text.data(), text.size(), format, arguments);
    const std::string_view line = text.data();
    // It also reports its progress this way.
    if (line.find("error") != std::string_view::npos)
        log_line("virgl: " + std::string(line.substr(0, line.find('\n'))));
}

/// Desktop GL if the driver has it, since only then can virgl offer that.
EGLContext create_gl_context(EGLDisplay display, const virgl_renderer_gl_ctx_param& wanted) {
    const std::array attributes{EGL_CONTEXT_MAJOR_VERSION, wanted.major_ver,
                                EGL_CONTEXT_MINOR_VERSION, wanted.minor_ver, EGL_NONE};
    EGLContext shared = wanted.shared ? eglGetCurrentContext() : EGL_NO_CONTEXT;
    if (!eglBindAPI(EGL_OPENGL_API)) eglBindAPI(EGL_OPENGL_ES_API);
    return eglCreateContext(display, EGL_NO_CONFIG_KHR, shared, attributes.data());
}

}  // namespace

Virgl::Capset Virgl::describe(std::uint32_t capset) {
    Capset found{};
    virgl_renderer_get_cap_set(capset, &found.version, &found.size);
    return found;
}

Virgl::Virgl(const Display& display) : display_(display) {
    // The contexts are made here, so that they are on the same GPU as the pipe's.
    static virgl_renderer_callbacks callbacks{
        .version = 1,
        .write_fence = [](void* self,
                          std::uint32_t fence) { static_cast<Virgl*>(self)->retire(fence); },
        .create_gl_context =
            [](void* self, int, virgl_renderer_gl_ctx_param* wanted) {
                return create_gl_context(static_cast<Virgl*>(self)->display_.get(), *wanted);
            },
        .destroy_gl_context =
            [](void* self, void* context) {
                eglDestroyContext(static_cast<Virgl*>(self)->display_.get(), context);
            },
        .make_current =
            [](void* self, int, void* context) {
                return eglMakeCurrent(static_cast<Virgl*>(self)->display_.get(), nullptr, nullptr,
                                      context)
                           ? 0
                           : -1;
            }};
    virgl_set_debug_callback(log_complaint);
    require(virgl_renderer_init(this, 0, &callbacks), "start on the host's driver");
}

Virgl::~Virgl() {
    fenced_.clear();
    virgl_renderer_cleanup(this);
    eglReleaseThread();
}

std::vector<std::byte> Virgl::capabilities(std::uint32_t capset, std::uint32_t version) const {
    // It may fill in the newest set, whichever is asked for.
    std::vector<std::byte> bytes(describe(VIRTIO_GPU_CAPSET_VIRGL2).size);
    virgl_renderer_force_ctx_0();
    virgl_renderer_fill_caps(capset, version, bytes.data());
    bytes.resize(describe(capset).size);
    return bytes;
}

void Virgl::create_context(std::uint32_t context) const {
    virgl_renderer_force_ctx_0();
    require(virgl_renderer_context_create(context, 5, "guest"), "make a context");
}

void Virgl::destroy_context(std::uint32_t context) const {
    virgl_renderer_context_destroy(context);
}

void Virgl::set_attached(std::uint32_t context, std::uint32_t resource, bool is_attached) const {
    (is_attached ? virgl_renderer_ctx_attach_resource : virgl_renderer_ctx_detach_resource)(
        context, resource);
}

void Virgl::submit(std::uint32_t context, std::span<const std::byte> commands) const {
    require(virgl_renderer_submit_cmd(const_cast<std::byte*>(commands.data()), context,
                                      commands.size() / 4),
            "run a command buffer");
}

void Virgl::create_resource(const virtio_gpu_resource_create_3d& request) const {
    virgl_renderer_resource_create_args arguments{
        request.resource_id, request.target,     request.format, request.bind,
        request.width,       request.height,     request.depth,  request.array_size,
        request.last_level,  request.nr_samples, request.flags};
    virgl_renderer_force_ctx_0();
    require(virgl_renderer_resource_create(&arguments, nullptr, 0), "make a resource");
}

void Virgl::destroy_resource(std::uint32_t resource) const {
    virgl_renderer_force_ctx_0();
    drop_backing(resource);
    virgl_renderer_resource_unref(resource);
}

void Virgl::set_backing(std::uint32_t resource, const Backing& backing) const {
    const std::span<const Pages> pieces = backing.pieces();
    auto list = std::make_unique<iovec[]>(pieces.size());
    std::ranges::transform(pieces, list.get(), [](const Pages& piece) {
        return iovec{piece.bytes.data(), piece.bytes.size()};
    });
    require(virgl_renderer_resource_attach_iov(resource, list.get(), pieces.size()),
            "use the memory");
    static_cast<void>(list.release());  // Until the library gives it back.
}

void Virgl::drop_backing(std::uint32_t resource) const {
    iovec* list = nullptr;
    int count = 0;
    virgl_renderer_resource_detach_iov(resource, &list, &count);
    delete[] list;
}

void Virgl::transfer(const virtio_gpu_transfer_host_3d& request, bool is_to_host) const {
    virgl_box box{request.box};
    const auto through = [&](auto function) {
        return function(request.resource_id, request.hdr.ctx_id, request.level, request.stride,
                        request.layer_stride, &box, request.offset, nullptr, 0);
    };
    require(is_to_host ? through(virgl_renderer_transfer_write_iov)
                       : through(virgl_renderer_transfer_read_iov),
            "transfer the pixels");
}

void Virgl::read(std::uint32_t resource, const Rect& area, std::span<std::byte> rows) const {
    const auto field = [](std::int32_t value) { return static_cast<std::uint32_t>(value); };
    virgl_box box{
        {field(area.left), field(area.top), 0, field(area.width()), field(area.height()), 1}};
    iovec destination{rows.data(), rows.size()};
    require(
        virgl_renderer_transfer_read_iov(resource, 0, 0, 4 * box.w, 0, &box, 0, &destination, 1),
        "read the scanout");
}

void Virgl::answer_when_done(Command&& command) {
    // Without blobs a guest sees the GPU's work only through transfers, which wait for it. So a
    // fence that signals early costs no pixel, whereas a full queue would stall every process.
    if (fenced_.size() == kMostFenced) retire(last_fence_ - kMostFenced + 1);
    const std::uint32_t context = command.header.ctx_id;
    fenced_.push_back(std::move(command).emptied());
    if (virgl_renderer_create_fence(++last_fence_, context) != 0) release_all();
}

void Virgl::poll() const {
    virgl_renderer_poll();
}

void Virgl::retire(std::uint32_t fence) {
    while (fenced_.size() > last_fence_ - fence) {
        fenced_.front().answer();
        fenced_.pop_front();
    }
}

}  // namespace goldpipe::host::virtio
