// Performs a seeded script through the pipe and on the host's driver, and compares every read.
#include "tests/life/script.h"

#include <poll.h>

#include <cstring>

#include "tests/life/cases.h"
#include "tests/loopback/comparison.h"

namespace goldpipe::test::script {
namespace {

constexpr int kCells = kFirstRow.size();

/// One run of a script on one driver. An element of `fences_` or `reads_` is written by one step,
/// and read only after that step's promise has been kept. All else is fixed before threads start.
class Performance {
public:
    Performance(const Script& script, EGLDisplay display)
        : script_(script),
          display_(display),
          has_native_fences_(eglQueryString(display, EGL_VENDOR) == std::string("goldpipe")),
          fences_(script.handovers.size()),
          reads_(script.steps.size()),
          promises_(script.steps.size()) {
        for (std::promise<void>& promise : promises_) is_done_.emplace_back(promise.get_future());
        const Attributes version = terminated({EGL_CONTEXT_MAJOR_VERSION, 3});
        for (int i = 0; i < kContexts; ++i) {
            contexts_[i] = eglCreateContext(
                display, config_, i < kGroups ? nullptr : contexts_[group_of(i)], version.data());
            make_current(i, EGL_NO_SURFACE);
            programs_[i] = use_program(kCoverShader, R"(
                uniform sampler2D row;
                uniform int cell;
                out vec4 result;
                void main() { result = texelFetch(row, ivec2(cell, 0), 0); })");
            glViewport(0, 0, kCells, 1);
            glDisable(GL_DITHER);
            glEnable(GL_SCISSOR_TEST);
            glFinish();
        }
        for (const Object& object : script.objects) handles_.push_back(create(object));
        eglReleaseThread();
    }
    Performance(const Performance&) = delete;
    Performance& operator=(const Performance&) = delete;
    ~Performance() { eglTerminate(display_); }

    /// Returns what each step has read.
    std::vector<Row> run() {
        std::array<std::future<void>, kThreads> threads;
        for (int i = 0; i < kThreads; ++i) threads[i] = on_new_thread([this, i] { run_thread(i); });
        for (std::future<void>& thread : threads) thread.get();
        return reads_;
    }

private:
    struct Handle {
        std::array<GLuint, kGroups> names{};
        EGLSurface surface = EGL_NO_SURFACE;
    };
    struct Fence {
        GLsync gl = nullptr;
        EGLSync egl = EGL_NO_SYNC;
        int native = -1;
    };

    void make_current(int context, EGLSurface surface) const {
        EXPECT_TRUE(eglMakeCurrent(display_, surface, surface, contexts_[context]))
            << eglGetError();
    }

    static void clear_cell(int cell, Pixel colour) {
        glScissor(cell, 0, 1, 1);
        clear_to(colour);
    }

    [[nodiscard]] Handle create(const Object& object) const {
        Handle handle;
        if (object.kind == Kind::kSurface) {
            const Attributes size = terminated({EGL_WIDTH, kCells, EGL_HEIGHT, 1});
            handle.surface = eglCreatePbufferSurface(display_, config_, size.data());
        }
        make_current(object.group, handle.surface);
        if (object.kind == Kind::kSurface) {
            for (int cell = 0; cell < kCells; ++cell) clear_cell(cell, kFirstRow[cell]);
        } else if (object.kind == Kind::kBuffer) {
            handle.names[object.group] =
                make_buffer(GL_ARRAY_BUFFER, sizeof(Row), kFirstRow.data());
        } else {
            handle.names[object.group] = make_texture(kCells, 1, kFirstRow.data());
        }
        glFinish();
        if (object.kind == Kind::kImage) share_with_other_groups(object.group, handle);
        return handle;
    }

    void share_with_other_groups(int owner, Handle& handle) const {
        const std::array<EGLAttrib, 3> preserved{EGL_IMAGE_PRESERVED, EGL_TRUE, EGL_NONE};
        const auto texture = static_cast<std::uintptr_t>(handle.names[owner]);
        EGLImage image =
            eglCreateImage(display_, contexts_[owner], EGL_GL_TEXTURE_2D,
                           reinterpret_cast<EGLClientBuffer>(texture), preserved.data());
        EXPECT_NE(image, EGL_NO_IMAGE);
        for (int group = 0; group < kGroups; ++group) {
            if (group == owner) continue;
            make_current(group, EGL_NO_SURFACE);
            handle.names[group] = make_texture(1, 1, nullptr);
            attach_image_(GL_TEXTURE_2D, image);
            glFinish();
        }
    }

    void run_thread(int thread) {
        for (std::size_t index = 0; index < script_.steps.size(); ++index) {
            const Step& step = script_.steps[index];
            if (step.thread != thread) continue;
            for (const int earlier : step.after) is_done_[earlier].wait();
            if (step.verb == Step::Verb::kRelease) {
                EXPECT_TRUE(
                    eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT));
            } else {
                perform(step, reads_[index]);
            }
            promises_[index].set_value();
        }
        eglReleaseThread();
    }

    void perform(const Step& step, Row& result) {
        EGLSurface surface = handles_[step.surface].surface;
        if (eglGetCurrentContext() != contexts_[step.context] ||
            eglGetCurrentSurface(EGL_DRAW) != surface) {
            make_current(step.context, surface);
        }
        for (const int handover : step.waits) wait(handover);

        // A context sees another's change once it binds the object again, so no binding is kept.
        std::array<GLuint, 2> framebuffers{};
        glGenFramebuffers(framebuffers.size(), framebuffers.data());
        glBindFramebuffer(GL_READ_FRAMEBUFFER, is_texture(step.source) ? framebuffers[0] : 0);
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, is_texture(step.target) ? framebuffers[1] : 0);
        bind(step, step.source, GL_READ_FRAMEBUFFER, GL_COPY_READ_BUFFER);
        bind(step, step.target, GL_DRAW_FRAMEBUFFER, GL_COPY_WRITE_BUFFER);
        if (step.verb == Step::Verb::kWrite) write(step);
        if (step.verb == Step::Verb::kCopy) copy(step);
        if (step.verb == Step::Verb::kRead) result = read(step);
        glDeleteFramebuffers(framebuffers.size(), framebuffers.data());
        glBindTexture(GL_TEXTURE_2D, 0);
        for (const GLenum target : {GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, GL_PIXEL_PACK_BUFFER,
                                    GL_PIXEL_UNPACK_BUFFER}) {
            glBindBuffer(target, 0);
        }

        for (const int handover : step.signals) signal(handover);
    }

    [[nodiscard]] bool is(Kind kind, int object) const {
        return object != kNone && script_.objects[object].kind == kind;
    }
    [[nodiscard]] bool is_texture(int object) const {
        return is(Kind::kTexture, object) || is(Kind::kImage, object);
    }
    [[nodiscard]] GLuint name_of(const Step& step, int object) const {
        return handles_[object].names[group_of(step.context)];
    }

    void bind(const Step& step, int object, GLenum framebuffer, GLenum buffer) const {
        if (is(Kind::kBuffer, object)) glBindBuffer(buffer, name_of(step, object));
        if (!is_texture(object)) return;
        glBindTexture(GL_TEXTURE_2D, name_of(step, object));
        glFramebufferTexture2D(framebuffer, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D,
                               name_of(step, object), 0);
    }

    void write(const Step& step) const {
        const GLintptr offset = step.target_cell * sizeof(Pixel);
        if (is(Kind::kBuffer, step.target) && step.takes_other_way) {
            void* const mapped =
                glMapBufferRange(GL_COPY_WRITE_BUFFER, offset, sizeof(Pixel), GL_MAP_WRITE_BIT);
            ASSERT_NE(mapped, nullptr);
            std::memcpy(mapped, step.colour.data(), sizeof(Pixel));
            glUnmapBuffer(GL_COPY_WRITE_BUFFER);
        } else if (is(Kind::kBuffer, step.target)) {
            glBufferSubData(GL_COPY_WRITE_BUFFER, offset, sizeof(Pixel), step.colour.data());
        } else if (is_texture(step.target) && step.takes_other_way) {
            glTexSubImage2D(GL_TEXTURE_2D, 0, step.target_cell, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE,
                            step.colour.data());
        } else {
            clear_cell(step.target_cell, step.colour);
        }
    }

    void copy(const Step& step) const {
        const int from = step.source_cell;
        const int to = step.target_cell;
        const auto offset = [](int cell) { return reinterpret_cast<void*>(cell * sizeof(Pixel)); };
        glScissor(to, 0, 1, 1);
        if (is(Kind::kBuffer, step.source) && is(Kind::kBuffer, step.target)) {
            glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, from * sizeof(Pixel),
                                to * sizeof(Pixel), sizeof(Pixel));
        } else if (is(Kind::kBuffer, step.source)) {
            glBindBuffer(GL_PIXEL_UNPACK_BUFFER, name_of(step, step.source));
            glTexSubImage2D(GL_TEXTURE_2D, 0, to, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, offset(from));
        } else if (is(Kind::kBuffer, step.target)) {
            glBindBuffer(GL_PIXEL_PACK_BUFFER, name_of(step, step.target));
            glReadPixels(from, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, offset(to));
        } else if (is_texture(step.source) && step.takes_other_way) {
            glBindTexture(GL_TEXTURE_2D, name_of(step, step.source));
            glUniform1i(glGetUniformLocation(programs_[step.context], "cell"), from);
            glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
        } else if (is_texture(step.target)) {
            glCopyTexSubImage2D(GL_TEXTURE_2D, 0, to, 0, from, 0, 1, 1);
        } else {
            glBlitFramebuffer(from, 0, from + 1, 1, to, 0, to + 1, 1, GL_COLOR_BUFFER_BIT,
                              GL_NEAREST);
        }
    }

    [[nodiscard]] Row read(const Step& step) const {
        Row row{};
        if (is(Kind::kBuffer, step.source)) {
            const void* const mapped =
                glMapBufferRange(GL_COPY_READ_BUFFER, 0, sizeof(row), GL_MAP_READ_BIT);
            if (mapped != nullptr) std::memcpy(row.data(), mapped, sizeof(row));
            glUnmapBuffer(GL_COPY_READ_BUFFER);
        } else {
            glReadPixels(0, 0, kCells, 1, GL_RGBA, GL_UNSIGNED_BYTE, row.data());
        }
        // Only here, since a round trip in other steps would hide a fault in their order.
        EXPECT_EQ(glGetError(), GL_NO_ERROR);
        return row;
    }

    [[nodiscard]] Link link_of(int handover) const {
        const Link link = script_.handovers[handover].link;
        if (link == Link::kNativeClientWait && !has_native_fences_) return Link::kEglClientWait;
        if (link == Link::kNativeServerWait && !has_native_fences_) return Link::kEglServerWait;
        return link;
    }

    void signal(int handover) {
        Fence& fence = fences_[handover];
        switch (link_of(handover)) {
        case Link::kFinish: return glFinish();
        case Link::kGlClientWait:
        case Link::kGlServerWait:
            fence.gl = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
            return glFlush();
        case Link::kEglClientWait:
        case Link::kEglServerWait:
            fence.egl = eglCreateSync(display_, EGL_SYNC_FENCE, nullptr);
            return glFlush();
        case Link::kNativeClientWait:
        case Link::kNativeServerWait:
            EGLSync sync = eglCreateSync(display_, EGL_SYNC_NATIVE_FENCE_ANDROID, nullptr);
            glFlush();
            fence.native = export_fence_(display_, sync);
            EXPECT_GE(fence.native, 0);
            eglDestroySync(display_, sync);
        }
    }

    void wait(int handover) {
        Fence fence = fences_[handover];
        switch (link_of(handover)) {
        case Link::kFinish: break;
        case Link::kGlClientWait: {
            const GLenum status = glClientWaitSync(fence.gl, 0, GL_TIMEOUT_IGNORED);
            EXPECT_TRUE(status == GL_ALREADY_SIGNALED || status == GL_CONDITION_SATISFIED)
                << status;
            break;
        }
        case Link::kGlServerWait: glWaitSync(fence.gl, 0, GL_TIMEOUT_IGNORED); break;
        case Link::kEglClientWait:
            EXPECT_EQ(eglClientWaitSync(display_, fence.egl, 0, EGL_FOREVER),
                      EGL_CONDITION_SATISFIED);
            break;
        case Link::kNativeClientWait: {
            const Descriptor owned(fence.native);
            pollfd request{owned.get(), POLLIN};
            EXPECT_EQ(::poll(&request, 1, -1), 1);
            break;
        }
        case Link::kNativeServerWait: {
            const std::array<EGLAttrib, 3> from{EGL_SYNC_NATIVE_FENCE_FD_ANDROID, fence.native,
                                                EGL_NONE};
            fence.egl = eglCreateSync(display_, EGL_SYNC_NATIVE_FENCE_ANDROID, from.data());
            [[fallthrough]];
        }
        case Link::kEglServerWait: EXPECT_TRUE(eglWaitSync(display_, fence.egl, 0));
        }
        if (fence.gl != nullptr) glDeleteSync(fence.gl);
        if (fence.egl != EGL_NO_SYNC) eglDestroySync(display_, fence.egl);
    }

    const Script& script_;
    EGLDisplay display_;
    EGLConfig config_ = choose_config(display_);
    const bool has_native_fences_;
    const PFNGLEGLIMAGETARGETTEXTURE2DOESPROC attach_image_ =
        extension<PFNGLEGLIMAGETARGETTEXTURE2DOESPROC>("glEGLImageTargetTexture2DOES");
    const PFNEGLDUPNATIVEFENCEFDANDROIDPROC export_fence_ =
        extension<PFNEGLDUPNATIVEFENCEFDANDROIDPROC>("eglDupNativeFenceFDANDROID");
    std::array<EGLContext, kContexts> contexts_{};
    std::array<GLuint, kContexts> programs_{};
    std::vector<Handle> handles_;
    std::vector<Fence> fences_;
    std::vector<Row> reads_;
    std::vector<std::promise<void>> promises_;
    std::vector<std::shared_future<void>> is_done_;
};

/// The launcher makes goldpipe the only vendor. This must come before the first call of EGL.
void add_host_vendors() {
    constexpr const char* kVariable = "__EGL_VENDOR_LIBRARY_FILENAMES";
    const char* const goldpipe = std::getenv(kVariable);
    ASSERT_NE(goldpipe, nullptr) << "run this with `goldpipe run --`";
    std::string vendors = goldpipe;
    for (const auto& entry : std::filesystem::directory_iterator("/usr/share/glvnd/egl_vendor.d")) {
        vendors += ':' + entry.path().string();
    }
    ::setenv(kVariable, vendors.c_str(), 1);
}

unsigned seed_count() {
    const char* const full = std::getenv("GOLDPIPE_FULL");
    return full != nullptr && full == std::string("1") ? 100 : 3;
}

class ThreadsAndFences : public testing::TestWithParam<unsigned> {};

TEST_P(ThreadsAndFences, ReadWhatTheyDoOnTheHostsDriver) {
    const bool has_pipe = !settings().is_host_driver;
    if (has_pipe) add_host_vendors();
    const Script script = generate_script(GetParam(), 3000);
    const std::vector<Row> host =
        Performance(script, has_pipe ? host_display() : default_display()).run();
    ASSERT_EQ(eglQueryString(default_display(), EGL_VENDOR) == std::string("goldpipe"), has_pipe);
    const std::vector<Row> pipe = has_pipe ? Performance(script, default_display()).run() : host;

    for (std::size_t index = 0; index < script.steps.size(); ++index) {
        const Step& step = script.steps[index];
        if (step.verb != Step::Verb::kRead) continue;
        SCOPED_TRACE(testing::Message()
                     << "step " << index << ": thread " << step.thread << " reads object "
                     << step.source << " in context " << step.context);
        ASSERT_EQ(host[index], step.expected) << "the fault is the script's or the host driver's";
        ASSERT_EQ(pipe[index], host[index]);
    }
}

INSTANTIATE_TEST_SUITE_P(Seeded, ThreadsAndFences, testing::Range(0U, seed_count()));

}  // namespace
}  // namespace goldpipe::test::script
