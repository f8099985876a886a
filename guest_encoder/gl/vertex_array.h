// What the guest knows of a vertex array object.
#pragma once

#include <map>

#include "guest_encoder/gl/buffer.h"
#include "transport/api/array_slots.h"
#include "transport/wire/messages.h"

namespace goldpipe::guest {

struct VertexArray {
    struct Slot {
        wire::ArrayFormat format;
        const void* pointer = nullptr;
        std::shared_ptr<Buffer> buffer;
        GLuint divisor = 0;
    };

    GLuint name = 0;
    SlotMask enabled = 0;
    SlotMask in_guest_memory = 0;
    std::shared_ptr<Buffer> element_buffer;
    bool exists = false;  ///< It has been bound, or came from glCreateVertexArrays.
    /// Calls have been made that `slots` does not follow, such as those of separate formats and
    /// bindings. The host then answers queries.
    bool is_reshaped = false;
    /// `slots` and `enabled` may be out of date. Never so in ES, where those calls cannot bear on a
    /// client array.
    bool is_stale = false;
    std::array<Slot, kSlotCount> slots;  ///< They come after all that a draw looks at.
    /// The buffers that such calls have attached, by their place. They only keep them alive.
    std::map<GLuint, std::shared_ptr<Buffer>> attached;
};

}  // namespace goldpipe::guest
