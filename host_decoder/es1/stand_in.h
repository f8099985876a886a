// GL ES 1.1 on a compatibility context, for a driver that has none of its own.
//
// ES 1.1 is nearly a subset of desktop GL. So the decoders get an ordinary table of ES functions,
// most of which are the desktop's own. This folder supplies the rest.
#pragma once

#include <optional>

#include "host_decoder/gl/errors.h"
#include "host_decoder/gl/offers.h"
#include "transport/api/array_slots.h"
#include "transport/api/tables.h"
#include "transport/wire/messages.h"

namespace goldpipe::host::es1 {

/// What all stand-ins on one kind of compatibility context have in common.
struct Translation {
    /// Such a context is current.
    explicit Translation(const Offer& offer);

    const Driver& desktop;
    const Capabilities capabilities;
    Driver es{capabilities};
    const std::string version;
    const std::vector<GLint> compressed_formats;
};

/// Each is made once, as an Offer is. Safe across threads.
class Translations {
public:
    const Translation& of(const Offer& offer) {
        const std::lock_guard lock(mutex_);
        return made_.try_emplace(&offer, offer).first->second;
    }

private:
    std::mutex mutex_;
    std::map<const Offer*, Translation> made_;
};

/// Used only while the compatibility context is current.
struct StandIn {
    /// That of the current context, for the table's plain functions.
    static inline thread_local StandIn* of_this_thread = nullptr;

    /// What desktop GL cannot hold of an array. It keeps the rest, with a type of its own.
    struct Array {
        wire::ArrayFormat format{4, GL_FLOAT};
        const void* pointer = nullptr;
    };

    const Translation& translation;

    /// By NamedPlace.
    std::array<Array, kSecondaryColorPlace> arrays{};
    SlotMask enabled = 0;
    SlotMask converted = 0;  ///< Those whose type desktop GL does not take.
};

inline StandIn& state() {
    return *StandIn::of_this_thread;
}

inline const Driver& desktop() {
    return state().translation.desktop;
}

inline void raise(GLenum error) {
    Errors::of_this_thread->raise(error);
}

inline GLint integer(GLenum name) {
    GLint value = 0;
    desktop().GetIntegerv(name, &value);
    return value;
}

/// Desktop GL would accept names of its own, so it gets one in their place that it refuses.
inline GLenum only_es(GLenum name) {
    return is_known_enum(name, kEs1EnumBits) ? name : GL_NONE;
}

constexpr GLfloat from_fixed(GLfixed value) {
    return static_cast<GLfloat>(value) / 0x10000;
}

// Each of these fills in its part of the table.
void add_arrays(Driver& es);
void add_draw_texture(Driver& es);
void add_fixed_point(Driver& es);
void add_state(Driver& es);
void add_texture_formats(Driver& es);

/// For glGet*. Empty unless `name` asks about an array, and desktop GL would answer wrongly.
std::optional<GLint> array_state(GLenum name);
std::vector<GLint> list_compressed_formats(const Capabilities& capabilities);

}  // namespace goldpipe::host::es1
