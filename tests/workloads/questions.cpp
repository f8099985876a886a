// Frames that ask what real programs ask in each of theirs.
#include <deque>

#include "tests/support/canvas.h"
#include "tests/support/shaders.h"
#include "tests/workloads/workloads.h"

namespace goldpipe::test {

DrawFrame player() {
    use_program(kCoverShader, "in vec2 uv; out vec4 result; void main() { result = uv.xyxy; }");
    std::array<GLuint, 8> queries{};
    glGenQueries(queries.size(), queries.data());
    return [queries, fences = std::deque<GLsync>(), next = 0U](int) mutable {
        const GLuint query = queries[next++ % queries.size()];
        GLuint passed = GL_TRUE;
        if (glIsQuery(query)) glGetQueryObjectuiv(query, GL_QUERY_RESULT, &passed);
        glBeginQuery(GL_ANY_SAMPLES_PASSED, query);
        glDrawArrays(GL_TRIANGLE_STRIP, 0, passed ? 4 : 3);
        glEndQuery(GL_ANY_SAMPLES_PASSED);
        fences.push_back(glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0));
        if (fences.size() < 3) return;
        glClientWaitSync(fences.front(), GL_SYNC_FLUSH_COMMANDS_BIT, GL_TIMEOUT_IGNORED);
        glDeleteSync(fences.front());
        fences.pop_front();
    };
}

DrawFrame browser() {
    const std::array textures{make_texture(8, 8, nullptr), make_texture(8, 8, nullptr)};
    return [textures, framebuffer = make_framebuffer(textures[0])](int frame) {
        glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D,
                               textures[frame % 2], 0);
        const bool is_complete =
            glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE;
        glBindFramebuffer(GL_FRAMEBUFFER, 0);
        GLint bits = 0;
        GLint width = 0;
        glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, GL_BACK,
                                              GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE, &bits);
        glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH, &width);
        clear_to(is_complete && bits == 8 && width == 8 ? kGreen : kRed);
    };
}

}  // namespace goldpipe::test
