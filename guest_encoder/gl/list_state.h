// What the guest keeps for display lists and for glBegin. display_lists.h says how lists work.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <vector>

#include "guest_encoder/gl/buffer.h"

namespace goldpipe::guest {

/// Does to the guest's state what one of a list's calls does to the driver's.
using ListStep = std::function<void(Context&)>;
using ListSteps = std::vector<ListStep>;

struct ListState {
    [[nodiscard]] bool is_compiling() const { return mode != GL_NONE; }
    [[nodiscard]] bool is_executing() const { return mode != GL_COMPILE; }
    [[nodiscard]] bool is_rehearsing() const { return rehearsals != 0; }

    GLenum mode = GL_NONE;
    GLuint name = 0;
    ListSteps steps;
    /// How many steps there were just after the last glBegin.
    std::size_t steps_at_begin = 0;
    GLuint base = 0;
    int rehearsals = 0;  ///< How deeply they are nested.
};

struct Primitive {
    bool may_be_open = false;  ///< Not certainly, since glBegin may have failed.
    GLenum mode = GL_POINTS;   ///< Of the last glBegin, whether it was executed or compiled.
    /// The buffers that glArrayElement has read in it, and that may have no shadow.
    std::map<const Buffer*, Block> buffers;
};

}  // namespace goldpipe::guest
