// Keeps the guest's record of vertex arrays.
#pragma once

#include "guest_encoder/gl/context.h"

namespace goldpipe::guest {

/// Makes the record if there is none.
VertexArray& vertex_array_named(Context& context, GLuint name);
/// The same, but null for a name that glGenVertexArrays has not given.
VertexArray* find_vertex_array(Context& context, GLuint name);

/// After a call that is under `reshape_arrays` in transport/api/calls.toml.
void note_reshaped(Context& context, GLuint array);
/// Asks the host, if the record is stale.
VertexArray& refresh(Context& context, VertexArray& array);

/// Whether it is for glEnableClientState.
bool is_client_state(GLenum name);

/// After a call that enables or disables an array of the bound object, unless there is no such
/// slot.
void note_enabled(Context& context, unsigned slot, bool is_enabled);

/// Whether setting an array's pointer can be left unsent. If so, it has been recorded.
bool move_client_array(Context& context, unsigned slot, const wire::ArrayFormat& format,
                       const void* pointer);
/// Whether such a call will succeed, if its format is legal.
bool is_plausible_pointer(Context& context, unsigned slot, const wire::ArrayFormat& format,
                          const void* pointer);
void note_pointer(Context& context, unsigned slot, const wire::ArrayFormat& format,
                  const void* pointer);

/// gl*Pointer. `slot` is kSlotCount if the context has no such array.
template <typename Send>
void set_pointer(Context& context, Op op, unsigned slot, const wire::ArrayFormat& format,
                 const void* pointer, Send send) {
    if (move_client_array(context, slot, format, pointer)) return;
    const bool is_plausible = is_plausible_pointer(context, slot, format, pointer);
    const bool is_in_every_version =
        op == Op::kVertexAttribPointer && format.components >= 1 && format.components <= 4 &&
        (format.type == GL_FLOAT || (format.type >= GL_BYTE && format.type <= GL_UNSIGNED_SHORT));
    const Context::Precedent like{op, format.components,
                                  2 * format.type + (format.normalized != 0)};
    if (is_in_every_version ? context.attempt(is_plausible, send)
                            : context.attempt(is_plausible && format.type <= 0xffff, like, send)) {
        note_pointer(context, slot, format, pointer);
    }
}

}  // namespace goldpipe::guest
