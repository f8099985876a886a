// What the host has said of textures' levels and of framebuffers. Toolkits and browsers ask the
// same in every frame, and the answer stands until some image of the share group gets another
// shape.
#pragma once

#include <map>
#include <optional>
#include <utility>

#include "transport/api/gl.h"
#include "transport/wire/digest.h"

namespace goldpipe::guest {

class ImageAnswers {
public:
    /// Which call it is, and its arguments.
    using Attaching = std::array<std::int64_t, 4>;

    /// Forgets everything, unless the group's count of reshapings is still the same.
    void follow(std::uint64_t reshapings) {
        if (std::exchange(reshapings_, reshapings) != reshapings) forget();
    }
    void forget() {
        attachments_.clear();
        answers_.clear();
    }

    void attach(GLuint framebuffer, GLenum point, const Attaching& call);
    /// The same for a framebuffer that has the same attachments again, if no call has failed.
    [[nodiscard]] Digest state_of(GLuint framebuffer) const;

    [[nodiscard]] std::optional<GLint> recall(const Digest& question) const;
    void remember(const Digest& question, GLint answer);

private:
    std::uint64_t reshapings_ = 0;
    /// The last call for each framebuffer and point, since all was last forgotten.
    std::map<std::pair<GLuint, GLenum>, Attaching> attachments_;
    std::map<Digest, GLint> answers_;
};

}  // namespace goldpipe::guest
