#include "guest_encoder/gl/uniform_proof.h"

#include "guest_encoder/gl/programs.h"

namespace goldpipe::guest {

GLsizei needed_count(Context& context, std::optional<GLuint> program, GLint location,
                     GLsizei count) {
    // A list's call may go to any program.
    if (context.lists.is_compiling()) return count;
    const Bindings& bound = context.bound;
    // Another context may have linked the current one again.
    const std::shared_ptr<const Reflection> reflection =
        program || (bound.program && context.group->is_shared)
            ? reflect_program(context, program ? *program : bound.program->name)
            : bound.executable;
    if (!reflection || !reflection->is_linked()) return count;
    const Variables::Variable* const uniform = reflection->uniforms.at_location(location);
    if (uniform == nullptr && location != -1) return count;
    // Two are enough for the error of a uniform that is no array.
    return std::min(count, location == -1 ? 2 : std::max(uniform->size, 2));
}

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
