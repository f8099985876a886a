#include "host_decoder/gl/context.h"

#include "host_decoder/gl/call.h"
#include "host_decoder/gl/decoders.h"

namespace goldpipe::host {

Context::Context(FindImage images, ShareGroup& share_group, const Capabilities& its_capabilities,
                 const Driver& driver)
    : find_image(std::move(images)),
      group(share_group),
      capabilities(its_capabilities),
      gl(driver),
      has_pixel_buffers(kind.is_at_least(30, 21) || capabilities.has("GL_NV_pixel_buffer_object")),
      has_debug_output(kind.is_at_least(32, 43) || capabilities.has("GL_KHR_debug")),
      errors(gl),
      objects(gl, kind, group),
      arrays(gl, capabilities, errors, buffers) {}

bool Context::probe_primitive() {
    may_be_in_primitive = integer(GL_MAX_TEXTURE_SIZE) == 0;
    return may_be_in_primitive;
}

wire::Outcome Context::outcome() {
    errors.collect();
    return {errors.failed(), errors.is_pending(), debug_queue.has_messages()};
}

GLint Context::integer(GLenum name) const {
    GLint value = 0;
    gl.GetIntegerv(name, &value);
    return value;
}

Unobserved::Unobserved(Context& context) : context_(context) {
    context.errors.collect();
    restores_debug_output_ =
        context.has_debug_output && !context.is_compiling && context.gl.IsEnabled(GL_DEBUG_OUTPUT);
    if (restores_debug_output_) context.gl.Disable(GL_DEBUG_OUTPUT);
}

Unobserved::~Unobserved() {
    static_cast<void>(failed());
    if (restores_debug_output_) context_.gl.Enable(GL_DEBUG_OUTPUT);
}

GLenum wrap::GetError(Context& context) {
    return context.errors.take();
}

void decode::RaiseError(Context& context, Call& /*call*/, GLenum error) {
    context.errors.raise(error);
}

void decode::LatchErrors(Context& context, Call& /*call*/) {
    context.errors.latch();
}

void decode::TakeOutcome(Context& context, Call& call) {
    answer::TakeOutcome(call, context.outcome());
}

}  // namespace goldpipe::host
