// All that a program can ask about a compiled shader or a linked program, fetched in one reply.
#pragma once

#include <map>
#include <optional>
#include <unordered_map>

#include "transport/api/array_slots.h"
#include "transport/client/messages.h"

namespace goldpipe::guest {

class Variables {
public:
    struct Variable : wire::Variable {
        std::string name;
        std::vector<GLint> locations;  ///< One for each element.
    };

    explicit Variables(std::vector<wire::ActiveVariable> active);

    [[nodiscard]] const std::vector<Variable>& all() const { return all_; }
    /// As glGetUniformLocation: takes "a", "a[0]" and "a[3]" for an array. Empty for a subscript on
    /// anything else, which drivers treat differently.
    [[nodiscard]] std::optional<GLint> location(std::string_view name) const;
    [[nodiscard]] const Variable* at_location(GLint location) const;

private:
    std::vector<Variable> all_;
    std::map<std::string, std::size_t, std::less<>> by_stem_;  ///< Without a final "[0]".
    std::unordered_map<GLint, std::size_t> by_location_;
};

struct Reflection {
    /// A shader has only the first two.
    explicit Reflection(message::ReflectProgramFields fields);

    [[nodiscard]] std::optional<GLint> property(GLenum name) const;
    [[nodiscard]] bool is_linked() const { return property(GL_LINK_STATUS) == GL_TRUE; }

    std::vector<wire::Attribute> properties;
    std::string log;
    Variables attributes;
    Variables uniforms;
    std::vector<std::string> uniform_blocks;
    SlotMask used_slots = 0;
    SlotMask used_places = 0;  ///< A bit for each named array, by its place.
};

}  // namespace goldpipe::guest
