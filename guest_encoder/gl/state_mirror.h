// The guest's copy of the limits and the simple state that programs query.
//
// The host says once which names are legal in the context, and what their values are. A setter
// that is sure of its effect writes through. One that is not forgets the value, and the next query
// fetches it. So the mirror never has to guess how a driver clamps, converts or rejects.
#pragma once

#include <tsl/robin_map.h>

#include <initializer_list>
#include <span>
#include <vector>

#include "transport/wire/messages.h"

namespace goldpipe::guest {

class StateMirror {
public:
    struct Value : wire::StateValue {
        bool has_integers = true;
        bool has_floats = true;
        bool is_written = false;  ///< By a setter, and so for every draw buffer or viewport alike.
        mutable bool is_untracked =
            false;  ///< The context has been found to keep no record of its own.
    };

    using Settings = std::vector<Value>;

    /// The names to ask a new context about.
    static std::vector<GLenum> names(ContextKind kind);
    /// Whether `name` is one of the glEnable capabilities among them.
    static bool is_capability(GLenum name);

    void learn(std::span<const wire::StateValue> values);

    /// Null unless `name` is mirrored, and legal in this context.
    [[nodiscard]] const Value* find(GLenum name) const {
        const auto entry = values_.find(name);
        return entry != values_.end() ? &entry->second : nullptr;
    }
    /// The first value, or 0 if the context does not have it.
    [[nodiscard]] GLint integer(GLenum name) const;

    /// Whether a setter with these values would change nothing, and so need not be sent.
    [[nodiscard]] bool holds(GLenum name, std::initializer_list<GLint> integers) const {
        const Value* const value = find(name);
        return value != nullptr && value->is_written &&
               std::equal(integers.begin(), integers.end(), value->integers.begin());
    }

    // These do nothing for a name that is not legal.
    void set(GLenum name, std::initializer_list<GLint> integers);
    void set_floats(GLenum name, std::initializer_list<GLfloat> floats);
    void forget(GLenum name);
    /// From now on the host answers for it.
    void stop_following(GLenum name) { values_.erase(name); }

    /// All that a program can set, or some of that.
    [[nodiscard]] Settings settings() const;
    [[nodiscard]] Settings settings(std::span<const GLenum> names) const;
    void forget_settings();
    /// Forgets those that are no longer as they were.
    void forget_changes(const Settings& earlier);
    void restore(const Settings& earlier, GLenum name);

private:
    tsl::robin_map<GLenum, Value> values_;
};

}  // namespace goldpipe::guest
