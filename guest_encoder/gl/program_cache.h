// Links programs from binaries, through the functions of EGL_ANDROID_blob_cache.
//
// A binary's key is a digest of every call that has shaped the program and its shaders, failed ones
// too. So the guest needs no rule for which of them succeed: the same calls give the same program.
#pragma once

#include <atomic>

#include "guest_encoder/gl/context.h"

namespace goldpipe::guest {

inline std::atomic<EGLSetBlobFuncANDROID> set_blob = nullptr;
inline std::atomic<EGLGetBlobFuncANDROID> get_blob = nullptr;

void extend_recipe(Context& context, GLuint name, const Digest& call);

/// The encoders of the `recipes` in transport/api/calls.toml call these, with their fields.
void add_to_recipe(Context& context, Op op, GLuint program, GLuint shader);
template <typename... Fields>
void add_to_recipe(Context& context, Op op, GLuint name, const Fields&... fields) {
    extend_recipe(context, name, digest_of(op, fields...));
}

/// False, with nothing sent, if the cache cannot be used for this link.
bool link_through_cache(Context& context, ProgramObject& program);

/// Takes the binary from the end of a program's reflection, if the host has made one.
void keep_binary(std::span<const std::byte> binary, const std::optional<Digest>& key);

}  // namespace goldpipe::guest
