#include "guest_encoder/gl/uniform_proof.h"

namespace goldpipe::guest {

void prove_uniform(Context& context, GLint location, GLenum type, GLsizei count) {
    const Reflection* const executable = context.bound.executable.get();
    // After a relink that failed, drivers differ on whether the old uniforms can be set.
    if (executable == nullptr || !context.bound.executable_is_latest || count < 0) return;

    if (location != -1) {
        const Variables::Variable* const uniform = executable->uniforms.at_location(location);
        if (uniform == nullptr || uniform->type != type || (count > 1 && uniform->size == 1))
            return;
    }
    context.forecast.cannot_fail();
    if (type == GL_INT) context.forecast.leaves_draws_valid();
}

}  // namespace goldpipe::guest
