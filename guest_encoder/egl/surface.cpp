#include "guest_encoder/egl/surface.h"

#include "transport/api/word_list.h"

namespace goldpipe::guest::egl {
namespace {

/// One frame is being shown while the host draws the next.
constexpr unsigned kFramesInFlight = 2;

/// The attributes that only a pbuffer has, beside its size.
constexpr std::array kPbufferOnly{EGL_LARGEST_PBUFFER, EGL_TEXTURE_FORMAT, EGL_TEXTURE_TARGET,
                                  EGL_MIPMAP_TEXTURE, EGL_MIPMAP_LEVEL};

std::map<EGLint, EGLint> default_values(const Config& config) {
    return {{EGL_CONFIG_ID, config.id()},
            {EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_LINEAR},
            {EGL_HORIZONTAL_RESOLUTION, EGL_UNKNOWN},
            {EGL_LARGEST_PBUFFER, EGL_FALSE},
            {EGL_MIPMAP_LEVEL, 0},
            {EGL_MIPMAP_TEXTURE, EGL_FALSE},
            {EGL_MULTISAMPLE_RESOLVE, EGL_MULTISAMPLE_RESOLVE_DEFAULT},
            {EGL_PIXEL_ASPECT_RATIO, EGL_UNKNOWN},
            {EGL_RENDER_BUFFER, EGL_BACK_BUFFER},
            {EGL_SWAP_BEHAVIOR, EGL_BUFFER_DESTROYED},
            {EGL_TEXTURE_FORMAT, EGL_NO_TEXTURE},
            {EGL_TEXTURE_TARGET, EGL_NO_TEXTURE},
            {EGL_VERTICAL_RESOLUTION, EGL_UNKNOWN},
            {EGL_VG_ALPHA_FORMAT, EGL_VG_ALPHA_FORMAT_NONPRE},
            {EGL_VG_COLORSPACE, EGL_VG_COLORSPACE_sRGB}};
}

/// Whether a surface may be created with this attribute (EGL 1.5, sections 3.5.1 and 3.5.2).
bool is_legal(const wire::Attribute& attribute, bool is_window) {
    const auto is_one_of = [&](std::initializer_list<EGLint> legal) {
        return contains(legal, attribute.value);
    };
    switch (attribute.name) {
    case EGL_GL_COLORSPACE: return is_one_of({EGL_GL_COLORSPACE_LINEAR, EGL_GL_COLORSPACE_SRGB});
    case EGL_VG_ALPHA_FORMAT:
        return is_one_of({EGL_VG_ALPHA_FORMAT_NONPRE, EGL_VG_ALPHA_FORMAT_PRE});
    case EGL_VG_COLORSPACE: return is_one_of({EGL_VG_COLORSPACE_sRGB, EGL_VG_COLORSPACE_LINEAR});
    case EGL_RENDER_BUFFER: return is_window && is_one_of({EGL_BACK_BUFFER, EGL_SINGLE_BUFFER});
    case EGL_TEXTURE_FORMAT:
        return !is_window && is_one_of({EGL_NO_TEXTURE, EGL_TEXTURE_RGB, EGL_TEXTURE_RGBA});
    case EGL_TEXTURE_TARGET: return !is_window && is_one_of({EGL_NO_TEXTURE, EGL_TEXTURE_2D});
    case EGL_WIDTH:
    case EGL_HEIGHT:
    case EGL_LARGEST_PBUFFER:
    case EGL_MIPMAP_TEXTURE: return !is_window;
    default: return false;
    }
}

}  // namespace

Surface::Surface(Config surface_config, const Attributes& attributes)
    : config(std::move(surface_config)), is_window_(false) {
    take_attributes(attributes);
    extent_ = {values_[EGL_WIDTH], values_[EGL_HEIGHT]};
    require(extent_.width >= 0 && extent_.height >= 0, EGL_BAD_PARAMETER);
    if (values_[EGL_LARGEST_PBUFFER] != EGL_FALSE) {
        extent_ = {std::min(extent_.width, config[EGL_MAX_PBUFFER_WIDTH]),
                   std::min(extent_.height, config[EGL_MAX_PBUFFER_HEIGHT])};
    }
    create_on_host(attributes);
}

Surface::Surface(Config surface_config, const Attributes& attributes, WindowSystem& windows,
                 EGLNativeWindowType native)
    : config(std::move(surface_config)), is_window_(true), native_(native) {
    take_attributes(attributes);
    window_ = windows.open(native);
    const std::optional<wire::Extent> window_extent = window_->extent();
    require(window_extent.has_value(), EGL_BAD_NATIVE_WINDOW);
    extent_ = *window_extent;
    create_on_host(attributes);
}

void Surface::take_attributes(const Attributes& attributes) {
    require(config.supports(is_window_ ? EGL_WINDOW_BIT : EGL_PBUFFER_BIT), EGL_BAD_MATCH);
    values_ = default_values(config);
    for (const wire::Attribute& attribute : attributes) {
        require(is_legal(attribute, is_window_), EGL_BAD_ATTRIBUTE);
        values_[attribute.name] = attribute.value;
    }
}

void Surface::create_on_host(Attributes attributes) {
    std::erase_if(attributes, [](const wire::Attribute& each) {
        return !contains(wire::kSurfaceAttributes, each.name);
    });
    create(Op::kCreateSurface, config.id(), extent_, wire::Bytes(std::span(attributes)));
}

wire::Extent Surface::extent() const {
    const std::lock_guard lock(mutex_);
    return extent_;
}

bool Surface::is_current_draw_surface() const {
    return ThreadState::get().current().draw.get() == this;
}

std::optional<EGLint> Surface::query(EGLint name) {
    const std::lock_guard lock(mutex_);
    if (name == EGL_BUFFER_AGE_EXT) {
        require(is_current_draw_surface(), EGL_BAD_SURFACE);
        // The program will now rely on what the surface holds, so its size must stay as it is.
        settle_size();
        frame_.has_told_age = true;
        return holds_last_frame_ ? 1 : 0;
    }
    if (name == EGL_WIDTH || name == EGL_HEIGHT) {
        const bool is_ours = owner == nullptr || owner == &ThreadState::get();
        if (is_ours && !frame_.has_told_age) resize_to_window();
        return name == EGL_WIDTH ? extent_.width : extent_.height;
    }
    const auto entry = values_.find(name);
    require(entry != values_.end(), EGL_BAD_ATTRIBUTE);
    if (is_window_ && contains(kPbufferOnly, name)) return std::nullopt;
    return entry->second;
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
    case EGL_MIPMAP_LEVEL:
        expect_success(ThreadState::get().stream().request(Op::kSetSurfaceAttribute, handle(),
                                                           wire::Attribute{name, value}));
        break;
    default: throw Error{EGL_BAD_ATTRIBUTE};
    }
    values_[name] = value;
}

void Surface::use_as_texture(Op op, EGLint buffer) const {
    require(buffer == EGL_BACK_BUFFER, EGL_BAD_PARAMETER);
    require(!is_window_, EGL_BAD_SURFACE);
    require(values_.at(EGL_TEXTURE_FORMAT) != EGL_NO_TEXTURE, EGL_BAD_MATCH);
    if (current_context == nullptr) return;  // Section 3.6.1: the call is then ignored.
    Stream& stream = ThreadState::get().stream();
    stream.await_marks();
    expect_success(stream.request(op, handle()));
    current_context->forecast.changed_outside_gl();
}

void Surface::set_damage_region() {
    require(is_window_ && is_current_draw_surface() &&
                values_[EGL_SWAP_BEHAVIOR] == EGL_BUFFER_DESTROYED,
            EGL_BAD_MATCH);
    const std::lock_guard lock(mutex_);
    require(frame_.has_told_age && !frame_.has_damage_region, EGL_BAD_ACCESS);
    frame_.has_damage_region =
        true;  // The whole surface is always kept, so the region is of no use.
}

void Surface::follow_window() {
    const std::lock_guard lock(mutex_);
    if (!frame_.has_told_age) resize_to_window();
}

void Surface::expect(wire::Extent viewport) {
    // A program that draws only when its window changes would otherwise be one frame late.
    const std::lock_guard lock(mutex_);
    if (viewport != extent_) settle_size();
}

void Surface::settle_size() {
    if (!std::exchange(frame_.has_settled_size, true)) resize_to_window();
}

bool Surface::resize_to_window() {
    if (!window_ || !may_use_window_) return true;
    const std::optional<wire::Extent> wanted = window_->extent();
    if (!wanted) return false;
    const wire::Extent limited{std::min(wanted->width, wire::kLargestSurfaceSide),
                               std::min(wanted->height, wire::kLargestSurfaceSide)};
    if (limited == extent_) return true;

    Stream& stream = ThreadState::get().stream();
    stream.await_marks();
    stream.send(Op::kResizeSurface, handle(), limited);
    stream.mark();
    extent_ = limited;
    holds_last_frame_ = false;
    return true;
}

void Surface::swap(Context& context) {
    std::unique_lock lock(mutex_);
    if (is_window_ && !presenter_) presenter_ = std::make_unique<Presenter>(handle(), *window_);
    Presenter* const presenter = presenter_.get();
    context.begin_call();
    context.stream->send(Op::kSwap, handle(), std::uint32_t{is_window_});
    if (presenter == nullptr) return context.pace();

    context.stream->flush();
    presenter->expect_frame();
    frame_ = {};
    holds_last_frame_ = true;
    const bool has_window = resize_to_window();
    lock.unlock();

    context.pace();
    presenter->wait_for_backlog(kFramesInFlight);
    require(has_window, EGL_BAD_NATIVE_WINDOW);
}

void Surface::finish() {
    std::unique_lock lock(mutex_);
    Presenter* const presenter = presenter_.get();
    lock.unlock();
    if (presenter != nullptr) presenter->wait_for_backlog(0);
}

void Surface::destroyed() {
    // The surface may stay current, but the program is now free to close its connection.
    try {
        finish();
    } catch (const PipeClosed&) {
        // Then there is nothing left to show.
    }
    const std::lock_guard lock(mutex_);
    may_use_window_ = false;
}

}  // namespace goldpipe::guest::egl
