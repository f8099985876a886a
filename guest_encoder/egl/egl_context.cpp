#include "guest_encoder/egl/egl_context.h"

#include "guest_encoder/egl/driver.h"
#include "guest_encoder/egl/image.h"
#include "guest_encoder/egl/surface.h"

namespace goldpipe::guest::egl {
namespace {

bool wants_robustness(const Attributes& attributes) {
    return (value_of(attributes, EGL_CONTEXT_FLAGS_KHR) &
            EGL_CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR) != 0 ||
           value_of(attributes, EGL_CONTEXT_OPENGL_ROBUST_ACCESS) != 0 ||
           value_of(attributes, EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT) != 0;
}

bool wants_checks(const Attributes& attributes) {
    return (value_of(attributes, EGL_CONTEXT_FLAGS_KHR) & EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR) != 0 ||
           value_of(attributes, EGL_CONTEXT_OPENGL_DEBUG) != 0 || wants_robustness(attributes);
}

std::pair<EGLint, EGLint> config_ids(const Surface* draw, const Surface* read) {
    return {draw != nullptr ? draw->config.id() : 0, read != nullptr ? read->config.id() : 0};
}

std::shared_ptr<const SharedImage> find_image(std::uint32_t handle) {
    const auto image =
        std::dynamic_pointer_cast<Image>(Driver::instance().find_object(wire::Handle{handle}));
    return {image, image ? &image->shared : nullptr};
}

}  // namespace

EglContext::EglContext(const Display& its_display, EGLenum api, const Config* config,
                       const EglContext* shared_with, Attributes attributes)
    : EglContext(its_display, api, config, shared_with, std::move(attributes), connect()) {}

EglContext::EglContext(const Display& its_display, EGLenum api, const Config* config,
                       const EglContext* shared_with, Attributes attributes,
                       const std::shared_ptr<Connection>& connection)
    : display(its_display.handle),
      gl(shared_with != nullptr ? shared_with->gl.group
                                : std::make_shared<ShareGroup>(connection->timelines->make()),
         api == EGL_OPENGL_API, value_of(attributes, EGL_CONTEXT_OPENGL_NO_ERROR_KHR) == EGL_FALSE,
         find_image),
      api_(api),
      config_id_(config != nullptr ? config->id() : 0),
      major_version_(value_of(attributes, EGL_CONTEXT_MAJOR_VERSION, 1)) {
    gl.identity.is_robust = wants_robustness(attributes);
    // The host always checks. A no-error context merely never asks what it found.
    const bool reports_errors = gl.identity.reports_errors;
    require(reports_errors || !wants_checks(attributes), EGL_BAD_MATCH);
    require(shared_with == nullptr || shared_with->gl.identity.reports_errors == reports_errors,
            EGL_BAD_MATCH);
    std::erase_if(attributes,
                  [](const auto& each) { return each.name == EGL_CONTEXT_OPENGL_NO_ERROR_KHR; });

    if (api == EGL_OPENGL_API) {
        require(connection->knows(Op::kCreateDesktopContext), EGL_BAD_MATCH);
        require(connection->has_regions() ||
                    wire::wanted_version(attributes) <= kLastVersionWithoutRegions,
                EGL_BAD_MATCH);
    }
    const wire::Handle shared =
        shared_with != nullptr ? shared_with->handle() : wire::Handle::kNone;
    create({connection, gl.group->timeline}, [&](Stream& stream) {
        return api == EGL_OPENGL_API
                   ? message::CreateDesktopContext(stream, handle(), config_id_, shared, attributes)
                   : message::CreateContext(stream, handle(), config_id_, shared, attributes);
    });
    if (shared_with != nullptr) gl.group->is_shared = true;
}

bool EglContext::has_been_bound_to(const Surface* draw, const Surface* read) const {
    return accepted_configs_.contains(config_ids(draw, read));
}

void EglContext::attach(Stream& stream, Surface* draw, Surface* read) {
    accepted_configs_.insert(config_ids(draw, read));
    render_buffer_ = draw == nullptr     ? EGL_NONE
                     : draw->is_pixmap() ? EGL_SINGLE_BUFFER
                                         : EGL_BACK_BUFFER;
    // The driver sets these to the size of the first surface.
    if (!has_had_pixels_) {
        gl.mirror.forget(GL_VIEWPORT);
        gl.mirror.forget(GL_SCISSOR_BOX);
        has_had_pixels_ = draw != nullptr && draw->extent().width > 0 && draw->extent().height > 0;
    }
    gl.attach(stream, draw, read);
}

EGLint EglContext::query(EGLint name) const {
    switch (name) {
    case EGL_CONFIG_ID: return config_id_;
    case EGL_CONTEXT_CLIENT_TYPE: return api_;
    case EGL_CONTEXT_CLIENT_VERSION: return major_version_;
    case EGL_RENDER_BUFFER: return owner != nullptr ? render_buffer_.load() : EGL_NONE;
    default: throw EglError{EGL_BAD_ATTRIBUTE};
    }
}

}  // namespace goldpipe::guest::egl
