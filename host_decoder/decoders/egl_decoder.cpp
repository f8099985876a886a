#include "host_decoder/decoders/egl_decoder.h"

#include "host_decoder/gl/decoders.h"
#include "host_decoder/gl/pixel_transfer.h"
#include "host_decoder/state/guest.h"

namespace goldpipe::host {
namespace {

template <typename T>
constexpr EGLint kBadHandle = EGL_BAD_PARAMETER;
template <>
constexpr EGLint kBadHandle<EglContext> = EGL_BAD_CONTEXT;
template <>
constexpr EGLint kBadHandle<Surface> = EGL_BAD_SURFACE;

}  // namespace

template <typename T>
std::shared_ptr<T> EglDecoder::find_or_null(wire::Handle handle) const {
    std::shared_ptr<T> object = process_.find<T>(handle);
    if (!object && handle != wire::Handle::kNone) throw EglError{kBadHandle<T>};
    return object;
}

template <typename T>
std::shared_ptr<T> EglDecoder::read_object() {
    std::shared_ptr<T> object = process_.find<T>(call_.read<wire::Handle>());
    if (!object) throw EglError{kBadHandle<T>};
    return object;
}

template <typename T>
std::shared_ptr<T> EglDecoder::read_last_object() {
    std::shared_ptr<T> object = read_object<T>();
    call_.finish();
    return object;
}

void EglDecoder::decode(Op op) {
    if (op == Op::kDescribeDisplay) {
        call_.finish();
        return call_.reply({}, wire::Bytes(display_.extensions()), wire::Bytes(display_.configs()));
    }

    EGLint result = EGL_SUCCESS;
    try {
        if (op == Op::kReadSurface) return read_surface();
        result = execute(op);
    } catch (const EglError& error) {
        if (op == Op::kMakeCurrent || op == Op::kSwap || op == Op::kSwapToBuffer) throw;
        result = error.code;
    }
    if (kDecoders[static_cast<std::size_t>(op)].has_reply) call_.reply({}, result);
}

EGLint EglDecoder::execute(Op op) {
    switch (op) {
    case Op::kDrain: call_.finish(); break;
    case Op::kCreateContext: create_context(); break;
    case Op::kCreateSurface: create_surface(); break;
    case Op::kCreateImage: create_image(); break;
    case Op::kCreateBufferImage: create_buffer_image(); break;
    case Op::kSwapToBuffer: swap_to_buffer(); break;
    case Op::kCreateFence: create_fence(); break;
    case Op::kMakeCurrent:
    case Op::kTryMakeCurrent: make_current(); break;
    case Op::kResizeSurface: resize_surface(); break;
    case Op::kWriteSurface: write_surface(); break;
    case Op::kSwap: swap_buffers(); break;
    case Op::kClientWaitFence: return client_wait();
    case Op::kServerWaitFence:
        checked(eglWaitSync(display_.get(), read_last_object<Fence>()->get(), 0));
        break;
    case Op::kBindTexImage: bind_tex_image(); break;
    case Op::kDestroy: {
        const auto handle = call_.read<wire::Handle>();
        call_.finish();
        process_.remove(handle);
        break;
    }
    default: throw ProtocolError("the host has no decoder for it");
    }
    return EGL_SUCCESS;
}

void EglDecoder::create_context() {
    const auto handle = call_.read<wire::Handle>();
    EGLConfig config = display_.config(call_.read<EGLint>());
    const auto shared_with = find_or_null<EglContext>(call_.read<wire::Handle>());
    const auto attributes = call_.list<wire::Attribute>();
    call_.finish();
    process_.add(handle, std::make_shared<EglContext>(display_, process_.quotas, config,
                                                      shared_with.get(), attributes));
}

void EglDecoder::create_surface() {
    const auto handle = call_.read<wire::Handle>();
    EGLConfig config = display_.config(call_.read<EGLint>());
    const auto extent = call_.read<wire::Extent>();
    const bool is_srgb = call_.read<std::uint32_t>() != 0;
    call_.finish();
    current_.step_aside([&](Workbench& bench) {
        process_.add(handle, std::make_shared<Surface>(bench, display_, process_.quotas.gpu_memory,
                                                       config, extent, is_srgb));
    });
}

void EglDecoder::create_image() {
    const auto handle = call_.read<wire::Handle>();
    const auto context = read_object<EglContext>();
    const auto target = call_.read<EGLenum>();
    const auto source = call_.read<GuestName>();
    const auto attributes = attribute_list<EGLAttrib>(
        call_.list<wire::Attribute>(),
        {EGL_GL_TEXTURE_LEVEL, EGL_GL_TEXTURE_ZOFFSET, EGL_IMAGE_PRESERVED});
    call_.finish();

    if (!wire::is_image_target(target)) throw EglError{EGL_BAD_PARAMETER};
    const ObjectKind kind =
        target == EGL_GL_RENDERBUFFER ? ObjectKind::kRenderbuffer : ObjectKind::kTexture;
    const GLuint name = driver_name(context->group->table(kind), source);
    EGLImage image =
        eglCreateImage(display_.get(), context->handle.get(), target,
                       reinterpret_cast<EGLClientBuffer>(std::uintptr_t{name}), attributes.data());
    process_.add(handle, std::make_shared<Image>(display_, image));
}

void EglDecoder::create_buffer_image() {
    const auto handle = call_.read<wire::Handle>();
    const auto buffer = process_.guest.buffers.find_picture(call_.read<wire::BufferKey>());
    call_.finish();
    if (!buffer) throw EglError{EGL_BAD_PARAMETER};
    process_.add(handle, buffer->lend_image());
}

void EglDecoder::create_fence() {
    const auto handle = call_.read<wire::Handle>();
    call_.finish();
    process_.add(handle, current_.insert_fence());
}

void EglDecoder::make_current() {
    const auto binding = call_.read<wire::Binding>();
    call_.finish();
    current_.bind(find_or_null<EglContext>(binding.context), find_or_null<Surface>(binding.draw),
                  find_or_null<Surface>(binding.read));
}

void EglDecoder::resize_surface() {
    const auto surface = read_object<Surface>();
    const auto extent = call_.read<wire::Extent>();
    call_.finish();
    current_.step_aside([&](Workbench& bench) { surface->resize(bench, extent); });
}

void EglDecoder::read_surface() {
    const auto surface = read_last_object<Surface>();
    Frame frame;
    current_.step_aside([&](Workbench& bench) { frame = surface->read(bench); });
    call_.reply({}, EGL_SUCCESS, frame.extent, wire::Bytes(std::span(frame.pixels)));
}

void EglDecoder::write_surface() {
    const auto surface = read_object<Surface>();
    const auto extent = call_.read<wire::Extent>();
    const GuestBytes bytes = call_.payload();
    call_.finish();
    if (Size(extent.width) * extent.height * sizeof(std::uint32_t) != bytes.size()) {
        throw ProtocolError("its length does not match its size");
    }
    Frame frame{extent, std::vector<std::uint32_t>(bytes.size() / sizeof(std::uint32_t))};
    if (frame.pixels.empty()) return;
    std::memcpy(frame.pixels.data(), bytes.data(), bytes.size());
    current_.step_aside([&](Workbench& bench) { surface->write(bench, std::move(frame)); });
}

/// By copy, since llvmpipe's own eglBindTexImage gives a blank texture when it has no window
/// system.
void EglDecoder::bind_tex_image() {
    const auto surface = read_object<Surface>();
    const bool is_opaque = call_.read<EGLint>() == EGL_TEXTURE_RGB;
    const bool has_mipmaps = call_.read<std::uint32_t>() != 0;
    call_.finish();
    if (current_.gl() == nullptr) return;

    Frame frame;
    current_.step_aside([&](Workbench& bench) { frame = surface->read(bench); });
    frame.swap_red_and_blue();
    if (is_opaque) {
        for (std::uint32_t& pixel : frame.pixels) pixel |= 0xff000000;
    }
    define_texture(*current_.gl(), frame.extent, frame.pixels, has_mipmaps);
}

void EglDecoder::swap_buffers() {
    const auto surface = read_object<Surface>();
    const bool presents = call_.read<std::uint32_t>() != 0;
    call_.finish();
    if (presents) {
        current_.step_aside([&](Workbench& bench) {
            Screen& screen = process_.guest.screen;
            Frame frame = surface->read(bench, surface->frames()->blank());
            screen.note_foreign_frame(frame);
            screen.show_foreign_frame(bench, frame.extent, [&](const Image& image) {
                surface->copy_to(bench, image, frame.extent, kEverywhere);
            });
            surface->frames()->push(std::move(frame));
        });
        ++presented_frames_;
    } else if (Context* const context = current_.gl()) {
        context->gl.Flush();
    }
}

void EglDecoder::swap_to_buffer() {
    const auto surface = read_object<Surface>();
    const auto buffer = process_.guest.buffers.find_picture(call_.read<wire::BufferKey>());
    const auto area = call_.read<Rect>();
    call_.finish();
    if (!buffer) return;  // It has been freed since, and nobody will miss the frame.
    current_.step_aside([&](Workbench& bench) {
        surface->copy_to(bench, *buffer->image(), buffer->shape.extent, area);
    });
    buffer->note_drawing();
}

EGLint EglDecoder::client_wait() {
    const auto fence = read_object<Fence>();
    const auto timeout = call_.read<EGLTime>();
    call_.finish();
    return checked(eglClientWaitSync(display_.get(), fence->get(), 0, timeout));
}

}  // namespace goldpipe::host
