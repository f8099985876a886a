// What a program's reflection says of a glUniform* call: how much it reads, and whether it can
// fail.
#pragma once

#include "guest_encoder/gl/context.h"

namespace goldpipe::guest {

void prove_uniform(Context& context, GLint location, GLenum type, GLsizei count);

/// The count to send for glUniform*v, or for glProgramUniform*v of `program`. GL ignores the values
/// past the end of the array, so the program need not have them.
GLsizei needed_count(Context& context, std::optional<GLuint> program, GLint location,
                     GLsizei count);

inline GLsizei uniform_count(Context& context, std::optional<GLuint> program, GLint location,
                             GLsizei count) {
    return count <= 2 ? count : needed_count(context, program, location, count);
}

inline void judge_uniform(Context& context, GLint location, GLenum type, GLsizei count) {
    // Only a sampler's value bears on draws, and only glUniform1i sets one.
    if (type != GL_INT) context.forecast.leaves_draws_valid();
    // With anything else in doubt a proof would gain nothing, so most programs never pay for one.
    if (context.forecast.doubts() == 1) prove_uniform(context, location, type, count);
}

}  // namespace goldpipe::guest
