#include <gmock/gmock.h>

#include "tests/loopback/comparison.h"
#include "transport/api/tables.h"
#include "transport/api/word_list.h"

namespace goldpipe::test {
namespace {

using testing::StartsWith;

std::string gl_string(GLenum name) {
    return reinterpret_cast<const char*>(glGetString(name));
}

/// Those whose values change by themselves, that the pipe changes on purpose, or that are desktop
/// GL's and only Mesa accepts.
bool is_expected_to_differ(GLenum name) {
    constexpr GLenum kPatchDefaultInnerLevel = 0x8e73;
    constexpr GLenum kPatchDefaultOuterLevel = 0x8e74;
    return name == kPatchDefaultInnerLevel || name == kPatchDefaultOuterLevel ||
           name == GL_NUM_EXTENSIONS || name == GL_TIMESTAMP_EXT ||
           (name >= GL_NUM_DEVICE_UUIDS_EXT && name <= GL_DEVICE_NODE_MASK_EXT);
}

template <typename T>
void note_query(Notes& notes, void (*get)(GLenum, T*), GLenum name) {
    std::vector<T> values(256, 77);
    get(name, values.data());
    while (!values.empty() && values.back() == 77) values.pop_back();
    std::ostringstream text;
    for (const T value : values) text << +value << ' ';
    notes.add(std::to_string(name), text.str());
    notes.add_error(std::to_string(name));
}

void note_every_query(Notes& notes, bool has_64_bits) {
    for (const auto& [first, last] :
         {std::pair(0x0b00U, 0x0e00U), std::pair(0x2a00U, 0x2b00U), std::pair(0x3000U, 0x3010U),
          std::pair(0x4000U, 0x4010U), std::pair(0x8000U, 0x9700U)}) {
        for (GLenum name = first; name < last; ++name) {
            // Mesa also answers for extensions that it does not list.
            if (is_expected_to_differ(name) || !is_known_enum(name)) continue;
            note_query(notes, glGetIntegerv, name);
            if (notes.lines.back().ends_with(std::to_string(GL_INVALID_ENUM))) continue;
            note_query(notes, glGetFloatv, name);
            note_query(notes, glGetBooleanv, name);
            if (has_64_bits) note_query(notes, glGetInteger64v, name);
        }
    }
}

TEST(Queries, EveryNameWritesExactlyItsValues) {
    expect_same_as_host([](Notes& notes) { note_every_query(notes, true); });
}

TEST(Queries, EveryNameWritesExactlyItsValuesUnderEs1) {
    expect_same_as_host([](Notes& notes) { note_every_query(notes, false); }, {.version = 1});
}

TEST(Queries, TheNamesOfAnExtensionThatIsLeftOutAreErrors) {
    const Canvas canvas;
    EXPECT_EQ(integer(GL_DEVICE_LUID_EXT), -1);
    EXPECT_EQ(glGetError(), GL_INVALID_ENUM);
}

TEST(Queries, BindingsComeBackAsTheProgramsOwnNames) {
    expect_same_as_host([] {
        constexpr GLuint kTexture = 4001;
        constexpr GLuint kBuffer = 4002;
        glBindTexture(GL_TEXTURE_2D, kTexture);
        glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 1, 1);
        glBindBufferBase(GL_UNIFORM_BUFFER, 1, kBuffer);
        glBindImageTexture(2, kTexture, 0, GL_FALSE, 0, GL_READ_ONLY, GL_RGBA8);
        const GLuint framebuffer = make_framebuffer(kTexture);

        GLint name = 0;
        glGetIntegeri_v(GL_UNIFORM_BUFFER_BINDING, 1, &name);
        EXPECT_EQ(name, kBuffer);
        glGetIntegeri_v(GL_IMAGE_BINDING_NAME, 2, &name);
        EXPECT_EQ(name, kTexture);

        glBindFramebuffer(GL_FRAMEBUFFER, 0);
        glDeleteTextures(1, &kTexture);
        EXPECT_EQ(integer(GL_TEXTURE_BINDING_2D), 0);
        glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
        glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0,
                                              GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME, &name);
        EXPECT_EQ(name, kTexture);
    });
}

TEST(Queries, GeneratedNamesAvoidThoseThatTheProgramMadeUp) {
    const Canvas canvas;
    for (const GLuint name : {1, 2, 4}) glBindTexture(GL_TEXTURE_2D, name);
    std::array<GLuint, 2> names{};
    glGenTextures(2, names.data());
    EXPECT_THAT(names, testing::ElementsAre(3, 5));
}

TEST(Queries, StringsFollowTheContext) {
    const Canvas es2({.version = 2});
    const std::string version = gl_string(GL_VERSION);
    EXPECT_THAT(version, StartsWith("OpenGL ES 3."));
    const Canvas es1({.version = 1});
    EXPECT_THAT(gl_string(GL_VERSION), StartsWith("OpenGL ES-CM 1.1"));
    es2.make_current();
    EXPECT_EQ(gl_string(GL_VERSION), version);
}

TEST(Queries, TheRendererIsNamedAfterTheHosts) {
    const Canvas host({}, host_display());
    std::string hosts = gl_string(GL_RENDERER);
    const Canvas canvas;
    std::string pipes = gl_string(GL_RENDERER);
    // The name has the width of the CPU's vectors, and a VM has another CPU.
    for (std::string* const name : {&hosts, &pipes}) {
        if (is_in_vm()) name->erase(name->find(','), name->find(" bits") - name->find(','));
    }
    EXPECT_EQ(pipes, "goldpipe (" + hosts + ")");
}

TEST(Queries, EveryHostExtensionIsOfferedButThoseThatShareMemory) {
    static constexpr std::array<std::string_view, 5> kHidden{
        "GL_AMD_pinned_memory", "GL_EXT_memory_object_fd", "GL_EXT_semaphore",
        "GL_EXT_semaphore_fd", "GL_NV_vdpau_interop"};
    for (const CanvasOptions& options :
         {CanvasOptions{.version = 1}, CanvasOptions(), kCompatibility}) {
        if (host_lacks(options)) continue;
        const Canvas host(options, host_display());
        std::vector<std::string> expected = split_words(gl_string(GL_EXTENSIONS));
        const bool is_on_cpu = gl_string(GL_RENDERER).find("llvmpipe") != std::string::npos;
        const std::size_t hidden = std::erase_if(expected, [&](const std::string& name) {
            return (name.ends_with("_buffer_storage") && !has_regions()) ||
                   (name == "GL_ARB_bindless_texture" && is_on_cpu) || contains(kHidden, name);
        });
        EXPECT_LE(hidden, 5);

        const Canvas canvas(options);
        EXPECT_EQ(split_words(gl_string(GL_EXTENSIONS)), expected);
        if (options.version == 1 && options.api == EGL_OPENGL_ES_API) continue;
        ASSERT_EQ(integer(GL_NUM_EXTENSIONS), expected.size());
        EXPECT_EQ(reinterpret_cast<const char*>(glGetStringi(GL_EXTENSIONS, expected.size() - 1)),
                  expected.back());
        EXPECT_EQ(glGetStringi(GL_EXTENSIONS, expected.size()), nullptr);
        EXPECT_EQ(glGetError(), GL_INVALID_VALUE);
    }
}

TEST(Queries, ACallOfAnotherVersionIsAnError) {
    expect_same_as_host([] {
        glLoadIdentity();
        EXPECT_EQ(glGetError(), GL_INVALID_OPERATION);
    });
    expect_same_as_host(
        [] {
            EXPECT_EQ(glCreateProgram(), 0);
            EXPECT_EQ(glGetError(), GL_INVALID_OPERATION);
        },
        {.version = 1});
}

}  // namespace
}  // namespace goldpipe::test
