#include <deque>
#include <stdexcept>

#include "tests/support/canvas.h"
#include "tests/support/shaders.h"
#include "tests/workloads/workloads.h"

namespace goldpipe::test {
namespace {

/// 100,000 lit and coloured vertices, in strips of 100.
DrawFrame immediate() {
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glEnable(GL_COLOR_MATERIAL);
    return [](int frame) {
        for (int strip = 0; strip < 1000; ++strip) {
            glBegin(GL_TRIANGLE_STRIP);
            for (int i = 0; i < 100; ++i) {
                const int step = strip % 5 * 50 + i / 2;
                const int row = strip / 5 + i % 2;
                glColor3f(step / 250.0f, row / 200.0f, (frame % 16) / 16.0f);
                glNormal3f(0, 0, 1);
                glVertex2f(step / 125.0f - 1, row / 100.0f - 1);
            }
            glEnd();
        }
    };
}

/// 500 calls of display lists that each set some state and draw a quad.
DrawFrame lists() {
    constexpr int kCount = 20;
    const GLuint first = glGenLists(kCount);
    for (int i = 0; i < kCount; ++i) {
        const Pixel texel{static_cast<std::uint8_t>(12 * i), 128, 255, 255};
        const GLuint texture = make_texture(1, 1, texel.data());
        glNewList(first + i, GL_COMPILE);
        glPushAttrib(GL_ENABLE_BIT);
        glEnable(GL_TEXTURE_2D);
        (i % 2 == 0 ? glEnable : glDisable)(GL_BLEND);
        glBindTexture(GL_TEXTURE_2D, texture);
        glRectf(0, 0, 0.05f, 0.05f);
        glPopAttrib();
        glEndList();
    }
    return [first](int frame) {
        for (int i = 0; i < 500; ++i) {
            glLoadIdentity();
            const int row = i / 25;
            glTranslatef(i % 25 * 0.08f - 1, row * 0.1f - 1, 0);
            glCallList(first + (i + frame) % kCount);
        }
    };
}

/// Each frame fills the next 1 MiB of a 64 MiB ring, and draws from it 256 times. A fence guards
/// each part, and the program stays at most three frames ahead, as an engine does.
DrawFrame persistent() {
    constexpr std::size_t kRing = 64 << 20;
    constexpr std::size_t kPart = 1 << 20;
    constexpr GLbitfield kFlags = GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
    using Vertex = std::array<GLfloat, 8>;
    constexpr int kVertices = kPart / sizeof(Vertex);
    constexpr int kDraws = 256;

    use_colour_program();
    glBindBuffer(GL_ARRAY_BUFFER, generate(glGenBuffers));
    glBufferStorage(GL_ARRAY_BUFFER, kRing, nullptr, kFlags);
    auto* const ring = static_cast<Vertex*>(glMapBufferRange(GL_ARRAY_BUFFER, 0, kRing, kFlags));
    if (ring == nullptr) throw std::runtime_error("there are no persistent mappings");
    for (const GLuint index : {0, 1}) {
        glVertexAttribPointer(index, 4, GL_FLOAT, GL_FALSE, sizeof(Vertex),
                              reinterpret_cast<const void*>(index * sizeof(Vertex) / 2));
        glEnableVertexAttribArray(index);
    }

    return [ring, fences = std::deque<GLsync>(), next = 0](int frame) mutable {
        if (fences.size() == 3) {
            glClientWaitSync(fences.front(), GL_SYNC_FLUSH_COMMANDS_BIT, GL_TIMEOUT_IGNORED);
            glDeleteSync(fences.front());
            fences.pop_front();
        }
        const int first = next++ % static_cast<int>(kRing / kPart) * kVertices;
        for (int draw = 0; draw < kDraws; ++draw) {
            constexpr int kEach = kVertices / kDraws;
            for (int i = 0; i < kEach; ++i) {
                const int step = i / 2;
                ring[first + draw * kEach + i] = {
                    step / 32.0f - 1, (draw + i % 2) / 128.0f - 1, 0, 1, step / 64.0f,
                    draw / 256.0f,    (frame % 16) / 16.0f,        1};
            }
            glDrawArrays(GL_TRIANGLE_STRIP, first + draw * kEach, kEach);
        }
        fences.push_back(glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0));
    };
}

}  // namespace

const Workloads& desktop_workloads() {
    static const Workloads all{
        {"immediate", immediate}, {"lists", lists}, {"persistent", persistent}};
    return all;
}

}  // namespace goldpipe::test
