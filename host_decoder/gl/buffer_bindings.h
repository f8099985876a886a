// The buffers that decide whether the driver takes a number for an offset or for a pointer. They
// are followed, since asking a threaded driver drains its queue.
#pragma once

#include <array>
#include <optional>

#include "host_decoder/gl/driver.h"
#include "transport/api/targets.h"

namespace goldpipe::host {

class BufferBindings {
public:
    explicit BufferBindings(const Driver& gl) : gl_(gl) {}

    /// For one of the targets below, which the context must have.
    GLuint at(GLenum target) {
        const std::size_t place = find_target(kFollowed, target).value();
        if (!bound_[place]) {
            GLint name = 0;
            gl_.GetIntegerv(kFollowed[place].query, &name);
            bound_[place] = name;
        }
        return *bound_[place];
    }

    /// For any target. With no `buffer`, only the driver knows what is bound now.
    void note_bound(GLenum target, std::optional<GLuint> buffer) {
        if (const auto place = find_target(kFollowed, target)) bound_[*place] = buffer;
    }

    /// It may only have the name of one that is bound, and that another context deleted long ago.
    void note_deleted(GLuint buffer) {
        for (std::optional<GLuint>& each : bound_) {
            if (buffer != 0 && each == buffer) each.reset();
        }
    }

    void forget() { bound_.fill(std::nullopt); }

private:
    static constexpr std::array<Target, 4> kFollowed{{
        {GL_ARRAY_BUFFER, GL_ARRAY_BUFFER_BINDING},
        {GL_PIXEL_UNPACK_BUFFER, GL_PIXEL_UNPACK_BUFFER_BINDING},
        {GL_PIXEL_PACK_BUFFER, GL_PIXEL_PACK_BUFFER_BINDING},
        {GL_DRAW_INDIRECT_BUFFER, GL_DRAW_INDIRECT_BUFFER_BINDING},
    }};

    const Driver& gl_;
    std::array<std::optional<GLuint>, kFollowed.size()> bound_{0, 0, 0, 0};
};

}  // namespace goldpipe::host
