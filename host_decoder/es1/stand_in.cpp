#include "host_decoder/es1/stand_in.h"

namespace goldpipe::host::es1 {
namespace {

struct Extension {
    const char* extension;
    const char* needs = nullptr;  ///< Of desktop GL, beside version 2.1.
};

constexpr auto kOffers = std::to_array<Extension>({
    {"GL_OES_byte_coordinates"},
    {"GL_OES_compressed_paletted_texture"},
    {"GL_OES_draw_texture"},
    {"GL_OES_fixed_point"},
    {"GL_OES_point_size_array"},
    {"GL_OES_point_sprite"},
    {"GL_OES_single_precision"},
    {"GL_APPLE_texture_max_level"},
    {"GL_EXT_blend_minmax"},
    {"GL_EXT_multi_draw_arrays"},
    {"GL_EXT_read_format_bgra"},
    {"GL_EXT_texture_format_BGRA8888"},
    {"GL_EXT_texture_lod_bias"},
    {"GL_OES_blend_equation_separate"},
    {"GL_OES_blend_func_separate"},
    {"GL_OES_blend_subtract"},
    {"GL_OES_EGL_sync"},
    {"GL_OES_element_index_uint"},
    {"GL_OES_mapbuffer"},
    {"GL_OES_stencil_wrap"},
    {"GL_OES_surfaceless_context"},
    {"GL_OES_texture_env_crossbar"},
    {"GL_OES_texture_mirrored_repeat"},
    {"GL_OES_texture_npot"},
    {"GL_OES_depth24", "GL_ARB_ES2_compatibility"},
    {"GL_OES_fbo_render_mipmap", "GL_ARB_ES2_compatibility"},
    {"GL_OES_framebuffer_object", "GL_ARB_ES2_compatibility"},
    {"GL_OES_packed_depth_stencil", "GL_ARB_ES2_compatibility"},
    {"GL_OES_read_format", "GL_ARB_ES2_compatibility"},
    {"GL_OES_rgb8_rgba8", "GL_ARB_ES2_compatibility"},
    {"GL_OES_stencil8", "GL_ARB_ES2_compatibility"},
    {"GL_OES_compressed_ETC1_RGB8_texture", "GL_ARB_ES3_compatibility"},
    {"GL_EXT_map_buffer_range", "GL_ARB_map_buffer_range"},
    {"GL_EXT_texture_compression_dxt1", "GL_EXT_texture_compression_s3tc"},
    {"GL_EXT_texture_filter_anisotropic", "GL_EXT_texture_filter_anisotropic"},
    {"GL_KHR_debug", "GL_KHR_debug"},
    {"GL_OES_EGL_image", "GL_OES_EGL_image"},
});

std::vector<std::string> offered_by(const Capabilities& real) {
    std::vector<std::string> names;
    for (const auto [extension, needs] : kOffers) {
        if (needs == nullptr || real.has(needs)) names.emplace_back(extension);
    }
    return names;
}

}  // namespace

Translation::Translation(const Offer& offer)
    : desktop(offer.gl),
      capabilities(offer.capabilities, {Profile::kEs, 11}, offered_by(offer.capabilities)),
      version(std::string("OpenGL ES-CM 1.1 on OpenGL ") +
              reinterpret_cast<const char*>(desktop.GetString(GL_VERSION))),
      compressed_formats(list_compressed_formats(capabilities)) {
    add_state(es);
    add_arrays(es);
    add_draw_texture(es);
    add_fixed_point(es);
    add_texture_formats(es);
}

}  // namespace goldpipe::host::es1
