// The fields of each GL call and message, and the names of GL's enums, which transport/generator
// fills in.
#pragma once

#include <span>
#include <string_view>

#include "transport/api/opcodes.h"

namespace goldpipe::launcher {

struct Field {
    enum Kind : std::uint8_t {
        // One word each.
        kUnsigned,
        kSigned,
        kSignedOrEnum,
        kEnum,
        kBits,
        kByte,
        kSignedByte,
        kShort,
        kUnsignedShort,
        kFloat,
        kEglEnum,
        kEglError,
        // Two words.
        kDouble,
        kWide,
        kKey,  ///< Four words.
        // A length, and that many bytes.
        kFloats,
        kDoubles,
        kIntegers,
        kEnums,
        kEglAttributes,
        kGlAttributes,
        kText,
        kBytes,
    };

    Op op;
    const char* name;
    Kind kind;
    const char* group;
};

struct EnumName {
    std::uint64_t value;
    const char* name;
    const char* groups;  ///< With a space on either side of each.
};

/// A call's fields are together, in their order on the wire.
extern const std::span<const Field> all_fields;
/// The same for replies, as far as they are of use to a reader. A function's value has no name.
extern const std::span<const Field> all_results;
extern const std::span<const EnumName> all_enums;
/// Those of GL's own calls. The others are the pipe's messages.
extern const std::span<const Op> gl_opcodes;

}  // namespace goldpipe::launcher
