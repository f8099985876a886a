#include "guest_encoder/gl/reflection.h"

#include <charconv>

namespace goldpipe::guest {
namespace {

constexpr std::string_view kFirstElement = "[0]";

/// A matrix attribute takes one location for each column.
unsigned column_count(GLenum type) {
    switch (type) {
    case GL_DOUBLE_MAT2:
    case GL_DOUBLE_MAT2x3:
    case GL_DOUBLE_MAT2x4:
    case GL_FLOAT_MAT2:
    case GL_FLOAT_MAT2x3:
    case GL_FLOAT_MAT2x4: return 2;
    case GL_DOUBLE_MAT3:
    case GL_DOUBLE_MAT3x2:
    case GL_DOUBLE_MAT3x4:
    case GL_FLOAT_MAT3:
    case GL_FLOAT_MAT3x2:
    case GL_FLOAT_MAT3x4: return 3;
    case GL_DOUBLE_MAT4:
    case GL_DOUBLE_MAT4x2:
    case GL_DOUBLE_MAT4x3:
    case GL_FLOAT_MAT4:
    case GL_FLOAT_MAT4x2:
    case GL_FLOAT_MAT4x3: return 4;
    default: return 1;
    }
}

/// The named array that a built-in attribute comes from, as a bit.
SlotMask place_bit(std::string_view attribute) {
    constexpr std::string_view kCoordinates = "gl_MultiTexCoord";
    if (attribute.size() == kCoordinates.size() + 1 && attribute.starts_with(kCoordinates))
        return slot_bit(kTexCoordPlace + (attribute.back() - '0') % kTexCoordArrayCount);
    if (attribute == "gl_Normal") return slot_bit(kNormalPlace);
    if (attribute == "gl_Color") return slot_bit(kColorPlace);
    if (attribute == "gl_SecondaryColor") return slot_bit(kSecondaryColorPlace);
    return attribute == "gl_FogCoord" ? slot_bit(kFogCoordPlace) : 0;
}

/// A subscript is decimal, with no sign, space or leading zero (ES 3.2, section 7.3.1.1).
std::optional<std::size_t> parse_subscript(std::string_view digits) {
    std::size_t value = 0;
    const char* const end = digits.data() + digits.size();
    const auto parsed = std::from_chars(digits.data(), end, value);
    if (parsed.ec != std::errc() || parsed.ptr != end) return std::nullopt;
    if (digits.size() > 1 && digits.front() == '0') return std::nullopt;
    return value;
}

}  // namespace

Variables::Variables(std::vector<wire::ActiveVariable> active) {
    for (wire::ActiveVariable& each : active) {
        Variable variable{each.shape, std::move(each.name), std::move(each.locations)};
        if (variable.locations.empty()) throw ProtocolError("a variable has no location");

        std::string_view stem = variable.name;
        if (stem.ends_with(kFirstElement)) stem.remove_suffix(kFirstElement.size());
        by_stem_.emplace(stem, all_.size());
        for (const GLint location : variable.locations) by_location_.emplace(location, all_.size());
        all_.push_back(std::move(variable));
    }
}

std::optional<GLint> Variables::location(std::string_view name) const {
    if (const auto whole = by_stem_.find(name); whole != by_stem_.end()) {
        return all_[whole->second].locations.front();
    }
    // The outer part of an array of arrays.
    const std::string subscripted = std::string(name) + '[';
    const auto longer = by_stem_.lower_bound(subscripted);
    if (longer != by_stem_.end() && longer->first.starts_with(subscripted)) return std::nullopt;

    const std::size_t bracket = name.rfind('[');
    if (!name.ends_with(']') || bracket == std::string_view::npos) return -1;

    const auto array = by_stem_.find(name.substr(0, bracket));
    const auto element = parse_subscript(name.substr(bracket + 1, name.size() - bracket - 2));
    if (array == by_stem_.end()) return -1;
    const Variable& variable = all_[array->second];
    if (!element || !variable.name.ends_with(kFirstElement)) return std::nullopt;
    return *element < variable.locations.size() ? variable.locations[*element] : -1;
}

const Variables::Variable* Variables::at_location(GLint location) const {
    const auto entry = by_location_.find(location);
    return entry != by_location_.end() ? &all_[entry->second] : nullptr;
}

Reflection::Reflection(message::ReflectProgramFields fields)
    : properties(std::move(fields.properties)),
      log(std::move(fields.log)),
      attributes(std::move(fields.attributes)),
      uniforms(std::move(fields.uniforms)),
      uniform_blocks(std::move(fields.blocks)) {
    for (const Variables::Variable& attribute : attributes.all()) {
        const GLint first = attribute.locations.front();
        const unsigned count =
            column_count(attribute.type) * std::min<unsigned>(attribute.size, kSlotCount);
        for (unsigned i = 0; first >= 0 && i < count; ++i) used_slots |= slot_bit(first + i);
        used_places |= place_bit(attribute.name);
    }
}

std::optional<GLint> Reflection::property(GLenum name) const {
    for (const wire::Attribute& each : properties) {
        if (static_cast<GLenum>(each.name) == name) return each.value;
    }
    return std::nullopt;
}

}  // namespace goldpipe::guest
