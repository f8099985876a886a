#include "host_decoder/gl/allocation.h"

#include "host_decoder/gl/call.h"
#include "transport/api/targets.h"

namespace goldpipe::host {
namespace {

constexpr GLsizei kMostLevels = 32;
constexpr GLsizei kMostSamples = 32;

/// GPUs pad three channels to four, and some unpack compressed formats.
int texel_size(GLenum format, int pixel_size) {
    switch (format) {
    case GL_ALPHA8:
    case GL_INTENSITY8:
    case GL_LUMINANCE8:
    case GL_R8:
    case GL_R8_SNORM:
    case GL_R8I:
    case GL_R8UI:
    case GL_STENCIL_INDEX8: return 1;
    case GL_R16F:
    case GL_R16I:
    case GL_R16UI:
    case GL_RG8:
    case GL_RG8_SNORM:
    case GL_RG8I:
    case GL_RG8UI:
    case GL_RGB565:
    case GL_RGBA4:
    case GL_RGB5_A1:
    case GL_DEPTH_COMPONENT16: return 2;
    case GL_LUMINANCE_ALPHA32F_ARB:
    case GL_LUMINANCE_ALPHA32I_EXT:
    case GL_LUMINANCE_ALPHA32UI_EXT:
    case GL_RGB12:
    case GL_RGBA12:
    case GL_RG32F:
    case GL_RG32I:
    case GL_RG32UI:
    case GL_RGB16F:
    case GL_RGB16I:
    case GL_RGB16UI:
    case GL_RGB16_EXT:
    case GL_RGB16_SNORM_EXT:
    case GL_RGBA16F:
    case GL_RGBA16I:
    case GL_RGBA16UI:
    case GL_RGBA16_EXT:
    case GL_RGBA16_SNORM_EXT:
    case GL_DEPTH32F_STENCIL8: return 8;
    case GL_RGB32F:
    case GL_RGB32I:
    case GL_RGB32UI:
    case GL_RGBA32F:
    case GL_RGBA32I:
    case GL_RGBA32UI: return 16;
    default: return pixel_size != 0 ? std::bit_ceil(static_cast<unsigned>(pixel_size)) : 4;
    }
}

Size texel_count(const Volume& volume) {
    return Size(volume.width) * volume.height * volume.depth *
           std::clamp(volume.samples, 1, kMostSamples);
}

/// The driver refuses such a call whatever the quota, and its error is the right one.
bool is_past_drivers_limit(Context& context, const Storage& storage) {
    const auto& [width, height, depth, samples] = storage.volume;
    if (storage.subject.find_target(context) == GL_TEXTURE_3D)
        return std::max({width, height, depth}) > context.integer(GL_MAX_3D_TEXTURE_SIZE);
    return std::max(width, height) > std::max({context.integer(GL_MAX_TEXTURE_SIZE),
                                               context.integer(GL_MAX_CUBE_MAP_TEXTURE_SIZE),
                                               context.integer(GL_MAX_RENDERBUFFER_SIZE)}) ||
           depth > std::max(context.integer(GL_MAX_ARRAY_TEXTURE_LAYERS), 1);
}

/// Where the memory of the object that is bound is written down.
struct Account {
    StorageLedger& ledger;
    ObjectKind kind;
    std::uint32_t name;
};

Account account_of(Context& context, const Storage& storage) {
    const auto [kind, name, query] = storage.subject.identify(context);
    return name != 0 ? Account{context.group.storage, kind, name}
                     : Account{context.default_textures, kind, query};
}

}  // namespace

Storage buffer_store(Context& /*context*/, const Subject& subject, std::int64_t size) {
    return {subject, StorageLedger::kWhole, size};
}

Storage texture_image(Context& context, const Subject& subject, GLint level, GLenum internal_format,
                      Volume volume, GLenum format, GLenum type) {
    const GLenum target = subject.target;
    const GLenum face = is_cube_face(target) ? target - GL_TEXTURE_CUBE_MAP_POSITIVE_X : 0;
    // Desktop GL converts from any upload to any internal format.
    const bool upload_decides = context.kind.is_es() || internal_format == format;
    const int texel =
        texel_size(internal_format, upload_decides ? pixel_size(context.kind, format, type) : 0);
    return {subject, std::clamp(level, 0, kMostLevels) * kCubeFaces + face,
            is_proxy(target) ? 0 : texel_count(volume) * texel, volume};
}

Storage whole_storage(Context& context, const Subject& subject, GLsizei levels, GLenum format,
                      Volume volume) {
    GLenum target = subject.target;
    if (target == GL_NONE) {
        const Unobserved unobserved(context);
        target = subject.find_target(context);
    }
    Size texels;
    Volume level = volume;
    for (int i = 0; i < std::min(levels, kMostLevels) && !is_proxy(target); ++i) {
        texels = texels + texel_count(level);
        level.width = std::max(level.width / 2, 1);
        if (target != GL_TEXTURE_1D_ARRAY) level.height = std::max(level.height / 2, 1);
        if (target == GL_TEXTURE_3D) level.depth = std::max(level.depth / 2, 1);
    }
    const GLenum faces = target == GL_TEXTURE_CUBE_MAP ? kCubeFaces : 1;
    return {subject, StorageLedger::kWhole, texels * faces * texel_size(format, 0), volume};
}

Allocation::Allocation(Context& context, const Storage& storage)
    : context_(context), storage_(storage), charge_(context.group.quotas.gpu_memory) {
    const std::uint64_t bytes = storage.bytes.value();
    std::uint64_t replaced = 0;
    bool is_moot = false;
    if (!context.group.quotas.gpu_memory.has_room(bytes)) {
        const Unobserved unobserved(context);
        const auto [ledger, kind, name] = account_of(context, storage);
        replaced = std::min(bytes, ledger.held(kind, name, storage.image));
        is_moot = is_past_drivers_limit(context, storage);
    }
    if (!is_moot && !charge_.try_grow(bytes - replaced)) throw Refusal{GL_OUT_OF_MEMORY};
    charge_.overdraw(replaced);
    context.errors.collect();
}

void Allocation::settle() {
    if (context_.errors.collect() || is_proxy(storage_.subject.target)) return;
    const auto [ledger, kind, name] = account_of(context_, storage_);
    ledger.enter(kind, name, storage_.image, std::move(charge_));
}

}  // namespace goldpipe::host
