// The guest's part in glGen* and glDelete*.
#pragma once

#include "guest_encoder/gl/context.h"

namespace goldpipe::guest {

GLuint choose_name(Context& context, ObjectKind kind);
void choose_names(Context& context, ObjectKind kind, GLsizei count, GLuint* names);

/// After a call that makes an object of a name which the program has made up.
void adopt_name(Context& context, ObjectKind kind, GLuint name);
/// Whether the name is zero, or one that is in use.
bool is_known_name(Context& context, ObjectKind kind, GLuint name);

/// glCreate*. `send` chooses the names, and `keep(name)` is called under the group's lock.
template <typename Send, typename Keep>
void create_objects(Context& context, ObjectKind kind, const Context::Precedent& precedent,
                    GLsizei count, GLuint* names, Send send, Keep keep) {
    const bool succeeded = context.attempt(count >= 0 && names != nullptr, precedent, send);
    const std::lock_guard lock(context.group->mutex);
    for (GLsizei i = 0; names != nullptr && i < count; ++i)
        succeeded ? keep(names[i]) : context.names(kind).release(names[i]);
}

/// After a deletion was sent. The objects are unbound from this context, and from it alone
/// (ES 3.2, section 5.1.2).
void forget_names(Context& context, ObjectKind kind, GLsizei count, const GLuint* names);

}  // namespace goldpipe::guest
