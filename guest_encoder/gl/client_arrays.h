// Draws that read guest memory: client-side vertex arrays, client-side indices, or both.
#pragma once

#include "guest_encoder/gl/context.h"
#include "transport/api/vertex_range.h"

namespace goldpipe::guest {

/// As the host's driver has it. It is fetched if the mirror has forgotten it.
RestartIndex restart_index(Context& context, GLenum type);
bool is_restart_index_known(const Context& context);

/// The enabled arrays that are in guest memory, and that a draw would read.
SlotMask client_slots(Context& context);

/// Sends `draw` with just the indices and vertices that it reads. Its arguments are valid in
/// themselves. False, with no draw sent, if it turns out to need nothing from guest memory.
bool send_client_draw(Context& context, const Draw& draw, const void* indices);

}  // namespace goldpipe::guest
