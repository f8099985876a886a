// What the guest knows of a vertex array object.
#pragma once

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
    std::array<Slot, kSlotCount> slots;
    SlotMask enabled = 0;
    SlotMask in_guest_memory = 0;
    std::shared_ptr<Buffer> element_buffer;
    /// ES 3.1's separate formats and bindings have been used, which `slots` does not follow.
    /// They cannot make a client array, so only queries are affected.
    bool has_separate_formats = false;
};

}  // namespace goldpipe::guest
