// How EGL calls fail, inside the driver.
#pragma once

#include <vector>

#include "transport/api/egl_error.h"
#include "transport/wire/messages.h"

namespace goldpipe::guest::egl {

inline void require(bool condition, EGLint code) {
    if (!condition) throw EglError{code};
}

using Attributes = std::vector<wire::Attribute>;

/// From a list of EGLint or EGLAttrib that ends in EGL_NONE. A null list is an empty one.
template <typename Value>
Attributes read_attributes(const Value* list) {
    Attributes attributes;
    for (; list != nullptr && list[0] != EGL_NONE; list += 2) {
        attributes.push_back({static_cast<EGLint>(list[0]), static_cast<EGLint>(list[1])});
    }
    return attributes;
}

}  // namespace goldpipe::guest::egl
