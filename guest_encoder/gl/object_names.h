// The guest's part in glGen* and glDelete*.
#pragma once

#include "guest_encoder/gl/context.h"

namespace goldpipe::guest {

GLuint choose_name(Context& context, ObjectKind kind);
void choose_names(Context& context, ObjectKind kind, GLsizei count, GLuint* names);

/// After a deletion was sent. The objects are unbound from this context, and from it alone
/// (ES 3.2, section 5.1.2).
void forget_names(Context& context, ObjectKind kind, GLsizei count, const GLuint* names);

}  // namespace goldpipe::guest
