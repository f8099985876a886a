// The setters of simple state that end a stream's unsent commands. Nothing has used their values
// yet, so a later setter of the same state can take an earlier one's place. A program that restores
// state after each draw, only to set it again for the next, then costs the driver no change at all.
#pragma once

#include <algorithm>
#include <array>

#include "transport/api/gl.h"
#include "transport/wire/writer.h"

namespace goldpipe::guest {

class SetterRun {
public:
    /// The last command, from `start` on, cannot fail. It sets all of `state`, and nothing else.
    void add(wire::Writer& writer, GLenum state, std::uint64_t start) {
        if (start != end_) count_ = 0;
        const Setter setter{state, start, writer.position() - start};
        const auto run = std::span(setters_).first(count_);
        const auto earlier = std::ranges::find(run, state, &Setter::state);
        const bool is_repeat = earlier != run.end();
        if (!is_repeat || earlier->size != setter.size ||
            !writer.move_back(start, earlier->start)) {
            if (is_repeat || count_ == setters_.size()) count_ = 0;
            setters_[count_++] = setter;
        }
        end_ = writer.position();
    }

private:
    struct Setter {
        GLenum state;
        std::uint64_t start;
        std::uint64_t size;
    };

    std::array<Setter, 16> setters_{};
    std::size_t count_ = 0;
    std::uint64_t end_ = 0;
};

}  // namespace goldpipe::guest
