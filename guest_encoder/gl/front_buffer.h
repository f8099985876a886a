// Which buffers of framebuffer 0 a desktop context draws to and reads from. The host's surfaces are
// pbuffers, which have one each. So the driver is always told of that one, and the host binds a
// second pbuffer in that one's place for as long as the program has chosen the front.
#pragma once

#include <optional>

#include "guest_encoder/gl/drawable.h"
#include "transport/api/gl.h"

namespace goldpipe::guest {

/// As the program gave them. Empty while the surface's own default holds.
struct BufferChoice {
    std::optional<GLenum> draw;
    std::optional<GLenum> read;
};

class FrontBuffer {
public:
    [[nodiscard]] const BufferChoice& choice() const { return choice_; }
    void choose(Context& context, const BufferChoice& choice);
    /// The context has been made current.
    void attach(Context& context);
    /// Before the first call to draw to framebuffer 0 since Context::end_frame().
    void note_drawing(const Context& context);
    /// At a flush, and before the context stops being current.
    void show(Context& context);
    /// A swap shows all that was drawn.
    void swapped() { is_unseen_ = is_behind_back_ = false; }

    /// glGet*. Empty for what the host answers.
    [[nodiscard]] std::optional<GLenum> query(const Context& context, GLenum name) const;
    [[nodiscard]] std::optional<GLenum> query(const Context& context, GLuint framebuffer,
                                              GLenum name) const;

private:
    void select(Context& context);
    void catch_up_with_back(Context& context);

    BufferChoice choice_;
    bool draws_front_ = false;  ///< These two are as the host has them.
    bool reads_front_ = false;
    bool is_unseen_ = false;
    /// Drawing to both goes to the back buffer, which is copied when the front is next needed.
    bool is_behind_back_ = false;
};

}  // namespace goldpipe::guest
