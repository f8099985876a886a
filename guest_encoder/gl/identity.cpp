// Learns what a context is, when it is first current.
#include "guest_encoder/gl/context.h"
#include "guest_encoder/gl/extensions.h"
#include "guest_encoder/gl/flavour.h"
#include "guest_encoder/gl/lasting_text.h"
#include "transport/guest/connection.h"
#include "transport/properties/properties.h"

namespace goldpipe::guest {
namespace {

std::string& text_of(std::vector<std::string>& texts, GLenum name) {
    return texts[std::ranges::find(wire::kContextStrings, name) - wire::kContextStrings.begin()];
}

/// Desktop GL's version strings begin with "major.minor".
void lower(std::string& text, int version) {
    text.replace(0, 3, std::to_string(version / 10) + '.' + std::to_string(version % 10));
}

bool read_highp_switch() noexcept {
    try {
        return Properties::load().is_on("goldpipe.highp", true);
    } catch (const std::exception&) {
        return true;  // The loader tells the user.
    }
}

/// As the driver is loaded. Later, a program may have given up its right to read the properties.
const bool kAllowsHighp = read_highp_switch();

}  // namespace

void Context::describe() {
    auto [version, texts] = message::DescribeContext(*this);
    texts.resize(wire::kContextStrings.size());
    ContextKind found{Profile::kEs, version};
    if (kind.is_desktop()) found = message::DescribeKind(*this);

    std::vector<std::string> extensions =
        usable_extensions(found, text_of(texts, GL_EXTENSIONS), stream->opcode_count());
    if (!stream->connection.has_regions()) std::erase(extensions, buffer_storage_extension(found));
    // The guest follows the restart index through GL 3.1's state, which the extension then shares.
    if (found.version < 31) std::erase(extensions, "GL_NV_primitive_restart");
    for (const std::string& name : extensions) identity.extensions.push_back(keep_for_ever(name));
    identity.has_buffer_storage = identity.has(buffer_storage_extension(found));
    identity.has_divisors = found.is_at_least(30, 33) || identity.has(divisors_extension(found));

    const bool is_lowered = found.is_desktop() && !identity.has_buffer_storage &&
                            found.version > kLastVersionWithoutRegions;
    if (is_lowered) {
        found.version = kLastVersionWithoutRegions;
        lower(text_of(texts, GL_VERSION), found.version);
        lower(text_of(texts, GL_SHADING_LANGUAGE_VERSION), found.version);
    }
    text_of(texts, GL_EXTENSIONS) = join_words(extensions);
    text_of(texts, GL_RENDERER) = renderer_name(text_of(texts, GL_RENDERER));
    std::ranges::transform(texts, identity.strings.begin(), keep_for_ever);

    fetch_state(StateMirror::names(found));
    kind = found;
    if (is_lowered) mirror.set(GL_MINOR_VERSION, {kind.version % 10});
    learn_limits();
    correct_flags();

    identity.asks_for_highp = kAllowsHighp && kind.is_es() && !kind.is_es1() &&
                              stream->knows(Op::kRaisePrecision) &&
                              message::DescribeDevice(*stream).is_software;
    if (identity.asks_for_highp) attempt(true, [this] { message::RaisePrecision(*this); });
}

void Context::learn_limits() {
    const bool is_es1 = kind.is_es1();
    identity.attribute_count =
        std::min<GLuint>(mirror.integer(GL_MAX_VERTEX_ATTRIBS), first_named_slot(kind));
    identity.texture_unit_count =
        mirror.integer(is_es1 ? GL_MAX_TEXTURE_UNITS : GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS);
    if (kind.has_fixed_function()) {
        identity.coordinate_unit_count =
            std::min<GLuint>(mirror.integer(is_es1 ? GL_MAX_TEXTURE_UNITS : GL_MAX_TEXTURE_COORDS),
                             kTexCoordArrayCount);
    }
    identity.largest_image_side =
        std::max({mirror.integer(GL_MAX_TEXTURE_SIZE), mirror.integer(GL_MAX_CUBE_MAP_TEXTURE_SIZE),
                  mirror.integer(GL_MAX_3D_TEXTURE_SIZE),
                  mirror.integer(GL_MAX_ARRAY_TEXTURE_LAYERS)}) +
        (kind.is_compatibility() ? 2 : 0);

    mirror.set(GL_NUM_EXTENSIONS, {static_cast<GLint>(identity.extensions.size())});
    mirror.set(GL_MAX_VERTEX_ATTRIBS, {static_cast<GLint>(identity.attribute_count)});
    mirror.set(GL_MIN_MAP_BUFFER_ALIGNMENT, {Block::kAlignment});
}

void Context::correct_flags() {
    GLint flags = mirror.integer(GL_CONTEXT_FLAGS);
    debug.is_enabled = (flags & GL_CONTEXT_FLAG_DEBUG_BIT) != 0;
    if (!identity.is_robust) {
        flags &= ~GL_CONTEXT_FLAG_ROBUST_ACCESS_BIT;
        mirror.set(GL_CONTEXT_ROBUST_ACCESS_KHR, {GL_FALSE});
    }
    if (!identity.reports_errors) flags |= GL_CONTEXT_FLAG_NO_ERROR_BIT_KHR;
    mirror.set(GL_CONTEXT_FLAGS, {flags});
}

}  // namespace goldpipe::guest
