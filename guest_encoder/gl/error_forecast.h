// Knows when glGetError can only say GL_NO_ERROR, and so need not ask the host.
//
// Every command is in doubt, and may have changed whether draws are valid, until the code that
// sent it says otherwise. Forgetting to say so costs a round trip, never a wrong answer.
#pragma once

#include <cstdint>

namespace goldpipe::guest {

class ErrorForecast {
public:
    /// The arguments of a draw that bear on its validity. Zero if nothing can be inferred.
    using DrawKey = std::uint64_t;

    void sent() { ++sent_; }

    // These speak of the command just sent.
    void cannot_fail() { ++proven_; }
    void leaves_draws_valid() { ++harmless_; }
    /// A draw cannot fail if the host accepted its like, and nothing that matters has changed.
    void drew(DrawKey key, std::uint32_t program, std::uint32_t vertex_array) {
        leaves_draws_valid();
        const Attempt attempt{key, program, vertex_array, sent_ - harmless_};
        if (key != 0 && attempt == accepted_) {
            cannot_fail();
        } else {
            unconfirmed_ = attempt;
        }
    }

    /// An EGL call has done something that may bear on draws.
    void changed_outside_gl() { accepted_ = unconfirmed_ = {}; }

    /// Every reply says whether an error is pending.
    void replied(bool error_pending) {
        leaves_draws_valid();
        proven_ = sent_ - (error_pending ? 1 : 0);
        answered_ = sent_;
    }

    /// The host has answered glGetError.
    void checked(bool was_clean) {
        if (unconfirmed_.key != 0) accepted_ = was_clean ? unconfirmed_ : Attempt{};
        unconfirmed_ = {};
    }

    [[nodiscard]] std::uint64_t doubts() const { return sent_ - proven_; }
    [[nodiscard]] bool sent_since_reply() const { return sent_ != answered_; }

private:
    struct Attempt {
        DrawKey key = 0;
        std::uint32_t program = 0;
        std::uint32_t vertex_array = 0;
        std::uint64_t state = 0;  ///< How many commands that could matter came before it.

        bool operator==(const Attempt&) const = default;
    };

    std::uint64_t sent_ = 0;
    std::uint64_t proven_ = 0;
    std::uint64_t harmless_ = 0;
    std::uint64_t answered_ = 0;
    Attempt unconfirmed_;
    Attempt accepted_;
};

}  // namespace goldpipe::guest
