// The GLX calls for contexts.
#include "guest_encoder/gl/calls.h"
// Xlib's macros come last.
#include "guest_encoder/glx/context_attributes.h"
#include "guest_encoder/glx/entry.h"

using namespace goldpipe;
using namespace goldpipe::guest::glx;
using guest::egl::Attributes;
using guest::egl::ThreadState;

namespace {

/// `config` is null for GLX_EXT_no_config_context.
GLXContext create(Display* display, const FbConfig* config, GLXContext share,
                  const Attributes& given) {
    const int number =
        config != nullptr ? (*config)[GLX_SCREEN] : wire::value_of(given, GLX_SCREEN, -1);
    const std::shared_ptr<GlxScreen> screen = Registry::get().screen(display, number);
    require(config != nullptr || screen->base.has("EGL_KHR_no_config_context"), kBadFbConfig);
    const auto shared = share != nullptr ? Registry::get().find(share) : nullptr;
    require(!shared || shared->screen == number, BadMatch);

    const ContextRequest request = read_context_request(given, config);
    try {
        return Registry::get().add(
            {std::make_shared<guest::egl::EglContext>(
                 screen->base, request.api, screen->config_for_context(config),
                 shared ? shared->base.get() : nullptr, request.attributes),
             config, number, request.render_type});
    } catch (const EglError&) {
        // EGL has one error for a version that is too high and for contexts that cannot share.
        const bool is_too_high =
            wire::wanted_version(request.attributes) > request.highest(*screen);
        require(!is_too_high, kBadFbConfig);
        throw;
    }
}

Bool make_current(Display* display, Request request, GLXDrawable draw, GLXDrawable read,
                  GLXContext handle, const char* name = __builtin_FUNCTION()) {
    return enter(
        display, request,
        [&]() -> Bool {
            if (handle == nullptr) {
                ThreadState::get().unbind();
                current = {};
                Registry::get().drop_released_contexts();
                return True;
            }
            const std::shared_ptr<const GlxContext> context = Registry::get().find(handle);
            require((draw == None) == (read == None), BadMatch);
            guest::egl::Binding wanted{context->base};
            if (draw != None) {
                wanted.draw = Registry::get().find(display, draw)->surface(context->config);
                wanted.read = Registry::get().find(display, read)->surface(context->config);
            }
            ThreadState::get().bind(wanted);
            current = {display, draw, context->screen};
            Registry::get().drop_released_contexts();
            return True;
        },
        name);
}

}  // namespace

GOLDPIPE_EXPORT GLXContext glXCreateContext(Display* display, XVisualInfo* visual, GLXContext share,
                                            Bool /*is_direct*/) {
    return enter(display, Request::kCreateContext,
                 [&] { return create(display, &config_of(display, visual), share, {}); });
}

GOLDPIPE_EXPORT GLXContext glXCreateNewContext(Display* display, GLXFBConfig config,
                                               int render_type, GLXContext share,
                                               Bool /*is_direct*/) {
    return enter(display, Request::kCreateNewContext, [&] {
        return create(display, &config_of(config), share, {{GLX_RENDER_TYPE, render_type}});
    });
}

GOLDPIPE_EXPORT GLXContext glXCreateContextAttribsARB(Display* display, GLXFBConfig config,
                                                      GLXContext share, Bool /*is_direct*/,
                                                      const int* list) {
    return enter(display, Request::kCreateContextAttribs, [&] {
        return create(display, config != nullptr ? &config_of(config) : nullptr, share,
                      read_attributes(list));
    });
}

GOLDPIPE_EXPORT void glXDestroyContext(Display* display, GLXContext context) {
    enter(display, Request::kDestroyContext, [&] { Registry::get().remove(context); });
}

GOLDPIPE_EXPORT Bool glXMakeCurrent(Display* display, GLXDrawable drawable, GLXContext context) {
    return make_current(display, Request::kMakeCurrent, drawable, drawable, context);
}

GOLDPIPE_EXPORT Bool glXMakeContextCurrent(Display* display, GLXDrawable draw, GLXDrawable read,
                                           GLXContext context) {
    return make_current(display, Request::kMakeContextCurrent, draw, read, context);
}

/// No context goes through the X server.
GOLDPIPE_EXPORT Bool glXIsDirect(Display* display, GLXContext context) {
    return enter(display, Request::kIsDirect,
                 [&]() -> Bool { return Registry::get().find(context) != nullptr; });
}

/// As with Mesa's direct contexts, it is refused.
GOLDPIPE_EXPORT void glXCopyContext(Display* display, GLXContext /*source*/,
                                    GLXContext /*destination*/, unsigned long /*mask*/) {
    enter(display, Request::kCopyContext, [] { throw GlxError(BadAccess); });
}

GOLDPIPE_EXPORT int glXQueryContext(Display* display, GLXContext handle, int name, int* value) {
    const auto context =
        enter(display, Request::kQueryContext, [&] { return Registry::get().find(handle); });
    if (!context) return GLX_BAD_CONTEXT;
    if (value == nullptr) return GLX_BAD_VALUE;
    switch (name) {
    case GLX_FBCONFIG_ID:
    case GLX_VISUAL_ID: *value = context->config != nullptr ? (*context->config)[name] : 0; break;
    case GLX_RENDER_TYPE: *value = context->render_type; break;
    case GLX_SCREEN: *value = context->screen; break;
    default: return GLX_BAD_ATTRIBUTE;
    }
    return Success;
}

GOLDPIPE_EXPORT void glXWaitGL() {
    enter(current.display, Request::kNone, [] {
        if (guest::current_context != nullptr) guest::api::Finish(*guest::current_context);
    });
}

GOLDPIPE_EXPORT void glXWaitX() {
    enter(current.display, Request::kNone, [] {
        const auto& [context, draw, read] = ThreadState::get().current();
        if (!draw) return;
        xlib().Sync(current.display, False);
        draw->take_native_drawing();
        if (read != draw) read->take_native_drawing();
    });
}
