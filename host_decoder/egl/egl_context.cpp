#include "host_decoder/egl/egl_context.h"

namespace goldpipe::host {
namespace {

/// With robust buffer access wherever the driver has it, so that a shader's reads and writes stay
/// inside the guest's own buffers. It comes last in the list, where it wins.
EGLContext create_robust(const Display& display, EGLenum api, EGLConfig config,
                         EGLContext shared_with, const std::vector<EGLint>& attributes) {
    const EGLint name = api == EGL_OPENGL_API ? EGL_CONTEXT_OPENGL_ROBUST_ACCESS
                                              : EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT;
    std::vector<EGLint> robust = attributes;
    robust.insert(robust.end() - 1, {name, EGL_TRUE});
    try {
        return create_context(display, api, config, shared_with, robust.data());
    } catch (const EglError&) {
        return create_context(display, api, config, shared_with, attributes.data());
    }
}

/// The same wishes, as desktop GL names them. Empty if ES 1.1 would refuse one.
std::optional<std::vector<EGLint>> for_stand_in(std::span<const wire::Attribute> attributes) {
    std::vector<EGLint> list{EGL_CONTEXT_MAJOR_VERSION, 3};
    for (const auto [name, value] : attributes) {
        switch (name) {
        case EGL_CONTEXT_MAJOR_VERSION:
        case EGL_CONTEXT_MINOR_VERSION:
        case EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT: break;
        case EGL_CONTEXT_OPENGL_PROFILE_MASK:
        case EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE: return std::nullopt;
        case EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT:
            list.insert(list.end(), {EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, value});
            break;
        default:
            if (name == EGL_CONTEXT_FLAGS_KHR && (value & ~EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR) != 0)
                return std::nullopt;
            list.insert(list.end(), {name, value});
        }
    }
    list.push_back(EGL_NONE);
    return list;
}

}  // namespace

EglContext::EglContext(const Display& display, Quotas& quotas, RegionTable& regions, EGLenum api,
                       EGLConfig config, const EglContext* shared_with,
                       std::span<const wire::Attribute> attributes,
                       std::span<const std::string_view> withheld)
    : display_(display),
      withheld_(withheld),
      place(charge_or_fail(quotas.contexts, 1)),
      group(shared_with != nullptr ? shared_with->group
                                   : std::make_shared<ShareGroup>(quotas, regions)),
      handle(display,
             create(api, config, shared_with != nullptr ? shared_with->handle.get() : nullptr,
                    attributes)) {}

/// Mesa keeps a context's framebuffers, and all that is attached to them, with its share group.
EglContext::~EglContext() {
    if (!gl || gl->holdings.framebuffers.empty() || group.use_count() == 1) return;
    EGLContext before = eglGetCurrentContext();
    EGLSurface draw = eglGetCurrentSurface(EGL_DRAW);
    EGLSurface read = eglGetCurrentSurface(EGL_READ);
    if (!eglMakeCurrent(display_.get(), EGL_NO_SURFACE, EGL_NO_SURFACE, handle.get())) return;
    const auto remove =
        reinterpret_cast<PFNGLDELETEFRAMEBUFFERSPROC>(eglGetProcAddress("glDeleteFramebuffers"));
    for (const auto& [name, holder] : gl->holdings.framebuffers) remove(1, &name);
    eglMakeCurrent(display_.get(), draw, read, before != handle.get() ? before : EGL_NO_CONTEXT);
}

EGLContext EglContext::create(EGLenum api, EGLConfig config, EGLContext shared_with,
                              std::span<const wire::Attribute> attributes) {
    // Never EGL_CONTEXT_OPENGL_NO_ERROR_KHR: the driver's checks are a part of the host's.
    const std::vector<EGLint> list = attribute_list(attributes, wire::kContextAttributes);
    is_es2_ = api == EGL_OPENGL_ES_API && wire::wanted_version(attributes) >= 20;
    try {
        return create_robust(display_, api, config, shared_with, list);
    } catch (const EglError&) {
        const int version = wire::wanted_version(attributes);
        const auto desktops = for_stand_in(attributes);
        if (api != EGL_OPENGL_ES_API || (version != 10 && version != 11) || !desktops) throw;
        stands_in_ = true;
        return create_robust(display_, EGL_OPENGL_API, config, shared_with, *desktops);
    }
}

void EglContext::attach(const FindImage& find_image) {
    if (!gl && stands_in_) {
        stand_in_ =
            std::make_unique<es1::StandIn>(es1::StandIn{display_.translations.of(whole_offer())});
    }
    es1::StandIn::of_this_thread = stand_in_.get();
    SrgbFramebuffer::of_this_thread = srgb.get();
    if (!gl) {
        if (stand_in_) {
            gl.emplace(find_image, *group, stand_in_->translation.capabilities,
                       stand_in_->translation.es);
        } else {
            const Offer& offer = display_.offers.to_current(withheld_);
            if (is_es2_) srgb = std::make_unique<SrgbFramebuffer>(offer.gl);
            SrgbFramebuffer::of_this_thread = srgb.get();
            gl.emplace(find_image, *group, offer.capabilities, srgb ? srgb->table() : offer.gl);
        }
        lane.emplace(display_.get(), gl->gl);
    }
    Errors::of_this_thread = &gl->errors;
}

void EglContext::detach() {
    Errors::of_this_thread = nullptr;
    es1::StandIn::of_this_thread = nullptr;
    SrgbFramebuffer::of_this_thread = nullptr;
}

}  // namespace goldpipe::host
