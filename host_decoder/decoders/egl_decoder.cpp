#include "host_decoder/decoders/egl_decoder.h"

#include "host_decoder/egl/versions.h"
#include "host_decoder/gl/answers.h"
#include "host_decoder/gl/channel_order.h"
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

/// EGL_SUCCESS, or the error with which `work` failed.
template <typename Work>
EGLint attempt(Work work) {
    try {
        work();
        return EGL_SUCCESS;
    } catch (const EglError& error) {
        return error.code;
    }
}

}  // namespace

template <typename T>
std::shared_ptr<T> EglDecoder::find(Handle handle) const {
    std::shared_ptr<T> object = process_.find<T>(handle);
    if (!object) throw EglError{kBadHandle<T>};
    return object;
}

template <typename T>
std::shared_ptr<T> EglDecoder::find_unless_none(Handle handle) const {
    return handle != Handle::kNone ? find<T>(handle) : nullptr;
}

void EglDecoder::describe_display() {
    answer::DescribeDisplay(call_, display_.extensions(), display_.configs());
}

void EglDecoder::describe_device() {
    const auto [is_software, driver, node, render_node] = display_.device();
    answer::DescribeDevice(call_, is_software, driver, node, render_node);
}

bool EglDecoder::driver_takes_regions() {
    bool takes = false;
    current_.step_aside(
        [&](Workbench& bench) { takes = process_.guest.withheld.allows_regions(bench); });
    return takes;
}

void EglDecoder::describe_driver() {
    wire::Versions versions{};
    std::vector<std::string> texts;
    current_.step_aside([&](Workbench& bench) {
        versions = find_versions(display_);
        const Driver& gl = bench.enter().gl();
        for (const GLenum name : {GL_VENDOR, GL_RENDERER, GL_VERSION})
            texts.emplace_back(reinterpret_cast<const char*>(gl.GetString(name)));
    });
    answer::DescribeDriver(call_, versions, driver_takes_regions(),
                           process_.quotas.gpu_memory.limit >> 20, texts[0], texts[1], texts[2]);
}

void EglDecoder::add_context(EGLenum api, Handle handle, EGLint config, Handle shared_with,
                             Attributes attributes) {
    EGLConfig found = display_.config(config);
    const auto other = find_unless_none<EglContext>(shared_with);
    std::span<const std::string_view> withheld;
    current_.step_aside(
        [&](Workbench& bench) { withheld = process_.guest.withheld.extensions(bench); });
    process_.add(
        handle, std::make_shared<EglContext>(display_, process_.quotas, process_.guest.regions, api,
                                             found, other.get(), attributes, withheld));
}

void EglDecoder::create_context(Handle handle, EGLint config, Handle shared_with,
                                Attributes attributes) {
    answer::CreateContext(
        call_,
        attempt([&] { add_context(EGL_OPENGL_ES_API, handle, config, shared_with, attributes); }));
}

void EglDecoder::create_desktop_context(Handle handle, EGLint config, Handle shared_with,
                                        Attributes attributes) {
    answer::CreateDesktopContext(
        call_, attempt([&] {
            if (wire::wanted_version(attributes) > kLastVersionWithoutRegions &&
                !driver_takes_regions())
                throw EglError{EGL_BAD_MATCH};
            add_context(EGL_OPENGL_API, handle, config, shared_with, attributes);
        }));
}

void EglDecoder::create_surface(Handle handle, EGLint config, Extent extent, bool is_srgb) {
    const EGLint error = attempt([&] {
        EGLConfig found = display_.config(config);
        current_.step_aside([&](Workbench& bench) {
            process_.add(handle,
                         std::make_shared<Surface>(bench, display_, process_.quotas.gpu_memory,
                                                   found, extent, is_srgb));
        });
    });
    answer::CreateSurface(call_, error);
}

void EglDecoder::create_image(Handle handle, Handle context, GLenum target, GuestName source,
                              Attributes attributes) {
    const EGLint error = attempt([&] {
        const auto owner = find<EglContext>(context);
        const auto list = attribute_list<EGLAttrib>(attributes, wire::kImageAttributes);
        if (!wire::is_image_target(target)) throw EglError{EGL_BAD_PARAMETER};
        const ObjectKind kind =
            target == EGL_GL_RENDERBUFFER ? ObjectKind::kRenderbuffer : ObjectKind::kTexture;
        const GLuint name = driver_name(owner->group->table(kind), kind, source);
        const Hold store = owner->group->ledger.find(kind, name);
        const auto image = std::make_shared<Image>(
            display_,
            eglCreateImage(display_.get(), owner->handle.get(), target,
                           reinterpret_cast<EGLClientBuffer>(std::uintptr_t{name}), list.data()));
        process_.add(handle, std::make_shared<GuestImage>(GuestImage{
                                 {image, image->get()}, store ? store->lend() : nullptr}));
    });
    answer::CreateImage(call_, error);
}

void EglDecoder::create_buffer_image(Handle handle, const wire::BufferKey& key) {
    const EGLint error = attempt([&] {
        const auto buffer = process_.guest.buffers.find_picture(key);
        if (!buffer) throw EglError{EGL_BAD_PARAMETER};
        const std::shared_ptr<Picture> picture = buffer->lend_picture();
        process_.add(handle, std::make_shared<GuestImage>(
                                 GuestImage{{picture, picture->image.get()}, picture->memory}));
        process_.borrow(picture);
        ++process_.guest.buffers.lent_writes;
    });
    answer::CreateBufferImage(call_, error);
}

void EglDecoder::try_make_current(const wire::Binding& binding) {
    answer::TryMakeCurrent(call_, attempt([&] { make_current(binding); }));
}

Frame EglDecoder::picture_of(Handle handle) {
    const auto surface = find<Surface>(handle);
    Frame frame;
    current_.step_aside([&](Workbench& bench) { frame = surface->read(bench); });
    return frame;
}

void EglDecoder::read_surface(Handle handle) {
    Frame frame;
    const EGLint error = attempt([&] { frame = picture_of(handle); });
    answer::ReadSurface(call_, error, frame.extent, wire::Bytes(std::span(frame.pixels)));
}

void EglDecoder::client_wait_fence(Handle fence, EGLTime timeout) {
    EGLint status = EGL_FALSE;
    const EGLint error = attempt([&] {
        status = checked(eglClientWaitSync(display_.get(), find<Fence>(fence)->get(), 0, timeout));
    });
    answer::ClientWaitFence(call_, error == EGL_SUCCESS ? status : error);
}

void EglDecoder::create_fence(Handle handle) {
    attempt([&] { process_.add(handle, checked(current_.insert_fence())); });
}

EGLint EglDecoder::resize(Handle handle, Extent extent) {
    return attempt([&] {
        const auto surface = find<Surface>(handle);
        current_.step_aside([&](Workbench& bench) { surface->resize(bench, extent); });
    });
}

void EglDecoder::try_resize_surface(Handle handle, Extent extent) {
    answer::TryResizeSurface(call_, resize(handle, extent));
}

void EglDecoder::write(Handle handle, Side side, Extent extent, GuestBytes rows) {
    attempt([&] {
        const auto surface = find<Surface>(handle);
        if (Size(extent.width) * extent.height * sizeof(std::uint32_t) != rows.size())
            throw ProtocolError("its length does not match its size");
        const std::size_t count = rows.size() / sizeof(std::uint32_t);
        if (count == 0) return;
        Frame frame{extent, std::vector<std::uint32_t>(count)};
        std::memcpy(frame.pixels.data(), rows.data(), rows.size());
        current_.step_aside([&](Workbench& bench) {
            if (side == Side::kFront) surface->add_front(bench);
            surface->write(bench, std::move(frame), side);
        });
    });
}

/// By copy, since llvmpipe's own eglBindTexImage gives a blank texture when it has no window
/// system.
void EglDecoder::bind_tex_image(Handle handle, EGLint format, bool has_mipmaps) {
    if (current_.gl() == nullptr) return;
    attempt([&] {
        Frame frame = picture_of(handle);
        swap_red_and_blue(frame.pixels);
        if (format == EGL_TEXTURE_RGB) {
            for (std::uint32_t& pixel : frame.pixels) pixel |= 0xff000000;
        }
        try {
            define_texture(*current_.gl(), GL_TEXTURE_2D, frame.extent, frame.pixels, has_mipmaps);
        } catch (const Refusal& refusal) {
            current_.gl()->errors.raise(refusal.error);
        }
    });
}

void EglDecoder::select_buffers(bool draws_front, bool reads_front) {
    const auto side = [](bool is_front) { return is_front ? Side::kFront : Side::kBack; };
    const EGLint error =
        attempt([&] { current_.select_sides(side(draws_front), side(reads_front)); });
    if (error != EGL_SUCCESS && current_.gl() != nullptr)
        current_.gl()->errors.raise(GL_OUT_OF_MEMORY);
}

void EglDecoder::copy_to_front(Handle handle, const Rect& area) {
    attempt([&] {
        const auto surface = find<Surface>(handle);
        current_.step_aside([&](Workbench& bench) {
            surface->add_front(bench);
            surface->copy_to_front(bench, area);
        });
    });
}

void EglDecoder::server_wait_fence(Handle fence) {
    attempt([&] { checked(eglWaitSync(display_.get(), find<Fence>(fence)->get(), 0)); });
}

void EglDecoder::make_current(const wire::Binding& binding) {
    current_.bind(find_unless_none<EglContext>(binding.context),
                  find_unless_none<Surface>(binding.draw), find_unless_none<Surface>(binding.read));
}

void EglDecoder::present(Workbench& bench, Surface& surface, Side side) {
    try {
        std::shared_ptr<Picture> frame = surface.snapshot(bench, side);
        process_.guest.screen.note_foreign_frame(bench, frame);
        surface.frames()->push(std::move(frame));
    } catch (const EglError&) {
        surface.frames()->push(nullptr);  // Or the guest would wait for this frame for ever.
        has_lost_frame_ = true;
        return;
    }
    ++presented_frames_;
}

void EglDecoder::report_lost_frame() {
    if (std::exchange(has_lost_frame_, false) && current_.gl() != nullptr)
        current_.gl()->errors.raise(GL_OUT_OF_MEMORY);
}

void EglDecoder::show_front(Handle handle) {
    const auto surface = find<Surface>(handle);
    current_.step_aside([&](Workbench& bench) { present(bench, *surface, Side::kFront); });
    report_lost_frame();
}

// NOLINTNEXTLINE(bugprone-exception-escape): it is named after the message.
void EglDecoder::swap(Handle handle, bool presents) {
    const auto surface = find<Surface>(handle);
    if (presents) {
        current_.step_aside([&](Workbench& bench) {
            present(bench, *surface, Side::kBack);
            surface->copy_to_front(bench, kEverywhere);
        });
        report_lost_frame();
    } else if (Context* const context = current_.gl()) {
        context->gl.Flush();
        current_.flushed();
    }
}

void EglDecoder::swap_to_buffer(Handle handle, const wire::BufferKey& key, const Rect& area) {
    const auto surface = find<Surface>(handle);
    const auto buffer = process_.guest.buffers.find_picture(key);
    if (!buffer) return;  // It has been freed since, and nobody will miss the frame.
    current_.step_aside([&](Workbench& bench) {
        surface->copy_to(bench, *buffer->picture(), area);
        surface->copy_to_front(bench, kEverywhere);
    });
    buffer->note_drawing();
    buffer->picture()->promises.keep(&process_);
}

}  // namespace goldpipe::host
