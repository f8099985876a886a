#include "guest_encoder/egl/surface.h"

#include "transport/api/word_list.h"

namespace goldpipe::guest::egl {
namespace {

/// The attributes that only a pbuffer has, beside a size of the program's choice.
constexpr std::array kPbufferOnly{EGL_LARGEST_PBUFFER, EGL_TEXTURE_FORMAT, EGL_TEXTURE_TARGET,
                                  EGL_MIPMAP_TEXTURE, EGL_MIPMAP_LEVEL};

std::map<EGLint, EGLint> default_values(const Config& config, EGLint kind) {
    return {{EGL_BUFFER_AGE_EXT, 0},
            {EGL_CONFIG_ID, config.id()},
            {EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_LINEAR},
            {EGL_HEIGHT, 0},
            {EGL_HORIZONTAL_RESOLUTION, EGL_UNKNOWN},
            {EGL_LARGEST_PBUFFER, EGL_FALSE},
            {EGL_MIPMAP_LEVEL, 0},
            {EGL_MIPMAP_TEXTURE, EGL_FALSE},
            {EGL_MULTISAMPLE_RESOLVE, EGL_MULTISAMPLE_RESOLVE_DEFAULT},
            {EGL_PIXEL_ASPECT_RATIO, EGL_UNKNOWN},
            {EGL_RENDER_BUFFER, kind == EGL_PIXMAP_BIT ? EGL_SINGLE_BUFFER : EGL_BACK_BUFFER},
            {EGL_SWAP_BEHAVIOR, EGL_BUFFER_DESTROYED},
            {EGL_TEXTURE_FORMAT, EGL_NO_TEXTURE},
            {EGL_TEXTURE_TARGET, EGL_NO_TEXTURE},
            {EGL_VERTICAL_RESOLUTION, EGL_UNKNOWN},
            {EGL_VG_ALPHA_FORMAT, EGL_VG_ALPHA_FORMAT_NONPRE},
            {EGL_VG_COLORSPACE, EGL_VG_COLORSPACE_sRGB},
            {EGL_WIDTH, 0}};
}

/// Whether a surface may be created with this attribute (EGL 1.5, section 3.5).
bool is_legal(const wire::Attribute& attribute, EGLint kind) {
    const auto is_one_of = [&](std::initializer_list<EGLint> legal) {
        return contains(legal, attribute.value);
    };
    const bool is_pbuffer = kind == EGL_PBUFFER_BIT;
    switch (attribute.name) {
    case EGL_GL_COLORSPACE: return is_one_of({EGL_GL_COLORSPACE_LINEAR, EGL_GL_COLORSPACE_SRGB});
    case EGL_VG_ALPHA_FORMAT:
        return is_one_of({EGL_VG_ALPHA_FORMAT_NONPRE, EGL_VG_ALPHA_FORMAT_PRE});
    case EGL_VG_COLORSPACE: return is_one_of({EGL_VG_COLORSPACE_sRGB, EGL_VG_COLORSPACE_LINEAR});
    case EGL_RENDER_BUFFER:
        return kind == EGL_WINDOW_BIT && is_one_of({EGL_BACK_BUFFER, EGL_SINGLE_BUFFER});
    case EGL_TEXTURE_FORMAT:
        return is_pbuffer && is_one_of({EGL_NO_TEXTURE, EGL_TEXTURE_RGB, EGL_TEXTURE_RGBA});
    case EGL_TEXTURE_TARGET: return is_pbuffer && is_one_of({EGL_NO_TEXTURE, EGL_TEXTURE_2D});
    case EGL_WIDTH:
    case EGL_HEIGHT:
    case EGL_LARGEST_PBUFFER:
    case EGL_MIPMAP_TEXTURE: return is_pbuffer;
    default: return false;
    }
}

}  // namespace

Surface::Surface(Config surface_config, const Attributes& attributes, EGLint kind)
    : config(std::move(surface_config)), kind_(kind) {
    for (const auto& [name, value] : default_values(config, kind)) values_[name] = value;
    require(config.supports(kind), EGL_BAD_MATCH);
    for (const wire::Attribute& attribute : attributes) {
        require(is_legal(attribute, kind), EGL_BAD_ATTRIBUTE);
        values_[attribute.name] = attribute.value;
    }
}

Surface::Surface(const Config& surface_config, const Attributes& attributes)
    : Surface(surface_config, attributes, EGL_PBUFFER_BIT) {
    wire::Extent size{value(EGL_WIDTH), value(EGL_HEIGHT)};
    require(size.width >= 0 && size.height >= 0, EGL_BAD_PARAMETER);
    const EGLint format = value(EGL_TEXTURE_FORMAT);
    require((format == EGL_NO_TEXTURE) == (value(EGL_TEXTURE_TARGET) == EGL_NO_TEXTURE),
            EGL_BAD_MATCH);
    require(
        format == EGL_NO_TEXTURE ||
            config[format == EGL_TEXTURE_RGB ? EGL_BIND_TO_TEXTURE_RGB : EGL_BIND_TO_TEXTURE_RGBA],
        EGL_BAD_ATTRIBUTE);
    if (value(EGL_LARGEST_PBUFFER) != EGL_FALSE) {
        size = {std::min(size.width, config[EGL_MAX_PBUFFER_WIDTH]),
                std::min(size.height, config[EGL_MAX_PBUFFER_HEIGHT])};
    }
    create_on_host(size);
}

void Surface::create_on_host(wire::Extent size) {
    create([&](Stream& stream) {
        return message::CreateSurface(stream, handle(), config.id(), size,
                                      value(EGL_GL_COLORSPACE) == EGL_GL_COLORSPACE_SRGB);
    });
    extent_ = size;
}

void Surface::change_on_host(const std::function<void(Stream&)>& send) const {
    ThreadState& thread = ThreadState::get();
    const auto [connection, timeline] = home();
    const bool is_current =
        (thread.current().draw.get() == this || thread.current().read.get() == this) &&
        &thread.stream()->connection == connection.get();
    const auto stream =
        is_current ? thread.stream() : thread.stream_for(*connection, timeline->holds());
    stream->await(*timeline);
    send(*stream);
    stream->mark(*timeline);
}

bool Surface::resize_on_host(wire::Extent size) {
    if (size == extent() && !is_size_in_doubt_) return true;
    EGLint error = EGL_SUCCESS;
    change_on_host([&](Stream& stream) {
        // The answer of a stream that is held could be waiting for this very thread.
        const bool can_tell = stream.knows(Op::kTryResizeSurface);
        if (can_tell && stream.holds().is_empty()) {
            error = message::TryResizeSurface(stream, handle(), size);
            is_size_in_doubt_ &= error != EGL_SUCCESS;
        } else if (size != extent()) {
            message::ResizeSurface(stream, handle(), size);
            is_size_in_doubt_ = can_tell;
        }
    });
    if (error == EGL_SUCCESS) extent_ = size;
    return error == EGL_SUCCESS;
}

bool Surface::is_current_draw_surface() const {
    return ThreadState::get().current().draw.get() == this;
}

std::optional<EGLint> Surface::query(EGLint name) {
    require(values_.contains(name), EGL_BAD_ATTRIBUTE);
    require(name != EGL_BUFFER_AGE_EXT || is_current_draw_surface(), EGL_BAD_SURFACE);
    if (name == EGL_WIDTH) return extent().width;
    if (name == EGL_HEIGHT) return extent().height;
    if (kind_ != EGL_PBUFFER_BIT && contains(kPbufferOnly, name)) return std::nullopt;
    return value(name);
}

void Surface::set_attribute(EGLint name, EGLint value) {
    switch (name) {
    case EGL_MULTISAMPLE_RESOLVE:
        require(value != EGL_MULTISAMPLE_RESOLVE_BOX, EGL_BAD_MATCH);
        require(value == EGL_MULTISAMPLE_RESOLVE_DEFAULT, EGL_BAD_PARAMETER);
        break;
    case EGL_SWAP_BEHAVIOR:
        require(value == EGL_BUFFER_DESTROYED || value == EGL_BUFFER_PRESERVED, EGL_BAD_PARAMETER);
        require(value == EGL_BUFFER_DESTROYED || config.supports(EGL_SWAP_BEHAVIOR_PRESERVED_BIT),
                EGL_BAD_MATCH);
        break;
    case EGL_MIPMAP_LEVEL: break;
    default: throw EglError{EGL_BAD_ATTRIBUTE};
    }
    values_.at(name) = value;
}

void Surface::use_as_texture(bool is_bound, EGLint buffer) const {
    require(buffer == EGL_BACK_BUFFER, EGL_BAD_PARAMETER);
    require(kind_ == EGL_PBUFFER_BIT, EGL_BAD_SURFACE);
    require(value(EGL_TEXTURE_FORMAT) != EGL_NO_TEXTURE, EGL_BAD_MATCH);
    if (!is_bound || current_context == nullptr) return;  // The texture is a copy: nothing to undo.

    const std::shared_ptr<Timeline> timeline = home().timeline;
    current_context->stream->await(*timeline);
    message::BindTexImage(*current_context, handle(), value(EGL_TEXTURE_FORMAT),
                          value(EGL_MIPMAP_TEXTURE) != EGL_FALSE);
    current_context->stream->mark_all({timeline.get(), current_context->group->timeline.get()});
    current_context->group->count_reshaping();
}

/// Only as a texture can a surface be read while it is current on another thread.
void Surface::flushed() {
    if (value(EGL_TEXTURE_FORMAT) != EGL_NO_TEXTURE)
        ThreadState::get().stream()->mark(*home().timeline);
}

void Surface::copy_to_front(Context& context, const Rect& area) {
    message::CopyToFront(*context.stream, handle(), area);
}

void Surface::swap_buffers(Context& context, const Rect& /*damage*/) {
    // With no window, nothing else would keep the picture until the front buffer is wanted.
    if (buffering_ == Buffering::kDouble) copy_to_front(context, kEverywhere);
    message::Swap(*context.stream, handle(), false);
    context.pace();
    Surface::flushed();
}

void Surface::copy_to(NativeDrawable& target) const {
    target.expect_frame(extent());
    auto [error, size, rows] = message::ReadSurface(*ThreadState::get().stream(), handle());
    expect_success(error);
    show_frame(size, rows, target);
    target.finish();
}

}  // namespace goldpipe::guest::egl
