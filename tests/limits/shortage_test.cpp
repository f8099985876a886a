// Running out of streams, descriptors or room for a window: the API's own error, and nothing lost.
#include <goldpipe/window.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include <future>
#include <latch>

#include "tests/life/windows.h"
#include "tests/limits/guest_fixture.h"

namespace goldpipe::test {
namespace {

void limit_descriptors(pid_t process, rlim_t count) {
    const rlimit limit{count, count};
    ASSERT_EQ(::prlimit(process, RLIMIT_NOFILE, &limit, nullptr), 0);
}

enum class Lack { kStreams, kOwnDescriptors, kRenderersDescriptors };

class Shortage : public GuestTest,
                 public testing::WithParamInterface<std::tuple<Lack, const char*>> {
protected:
    void SetUp() override {
        const auto& [lack, transport] = GetParam();
        become_guest(lack == Lack::kStreams ? Words{"--max-streams", "24"} : Words{},
                     {"--transport", transport});
        if (lack == Lack::kRenderersDescriptors) limit_descriptors(renderer(), 48);
        ::getrlimit(RLIMIT_NOFILE, &usual_);
        const rlimit few{64, usual_.rlim_max};
        if (lack == Lack::kOwnDescriptors) ::setrlimit(RLIMIT_NOFILE, &few);
    }
    void TearDown() override {
        ::setrlimit(RLIMIT_NOFILE, &usual_);
        GuestTest::TearDown();
    }

private:
    rlimit usual_{};
};

TEST_P(Shortage, RefusesAContextAndLeavesTheOthersDrawing) {
    constexpr int kThreads = 80;
    const Canvas first;
    std::latch all_have_tried(kThreads);
    std::vector<std::future<EGLint>> errors(kThreads);
    for (auto& each : errors) {
        each = std::async(std::launch::async, [&] {
            const Attributes version = terminated({EGL_CONTEXT_MAJOR_VERSION, 3});
            EGLContext context =
                eglCreateContext(first.display, first.config, nullptr, version.data());
            if (context != EGL_NO_CONTEXT) eglMakeCurrent(first.display, nullptr, nullptr, context);
            const EGLint error = eglGetError();
            all_have_tried.arrive_and_wait();
            EXPECT_TRUE(error != EGL_SUCCESS || glIsEnabled(GL_DITHER));
            eglReleaseThread();
            eglDestroyContext(first.display, context);
            return error;
        });
    }
    std::set<EGLint> seen;
    for (auto& each : errors) seen.insert(each.get());
    EXPECT_THAT(seen, testing::ElementsAre(EGL_SUCCESS, EGL_BAD_ALLOC));
    clear_to(kGreen);
    EXPECT_EQ(pixel_at(1, 1), kGreen);
}

TEST_P(Shortage, RefusesABufferAndKeepsWhatIsWrittenToTheFirst) {
    constexpr int kUsage = GRALLOC_USAGE_SW_READ_OFTEN | GRALLOC_USAGE_SW_WRITE_OFTEN;
    const hw_module_t* module = nullptr;
    hw_device_t* device = nullptr;
    ASSERT_EQ(hw_get_module(GRALLOC_HARDWARE_MODULE_ID, &module), 0);
    ASSERT_EQ(module->methods->open(module, GRALLOC_HARDWARE_GPU0, &device), 0);
    auto* const allocator = reinterpret_cast<alloc_device_t*>(device);
    const auto* const gralloc = reinterpret_cast<const gralloc_module_t*>(module);
    std::vector<buffer_handle_t> buffers;
    int status = 0;
    for (int stride = 0; status == 0 && buffers.size() < 100;)
        status = allocator->alloc(allocator, 4, 4, HAL_PIXEL_FORMAT_RGBA_8888, kUsage,
                                  &buffers.emplace_back(), &stride);
    EXPECT_EQ(status, -ENOMEM);
    buffers.pop_back();
    ASSERT_FALSE(buffers.empty());

    void* bits = nullptr;
    ASSERT_EQ(gralloc->lock(gralloc, buffers[0], kUsage, 0, 0, 4, 4, &bits), 0);
    *static_cast<Pixel*>(bits) = kGreen;
    EXPECT_EQ(gralloc->unlock(gralloc, buffers[0]), 0);
    for (const buffer_handle_t each : std::span(buffers).subspan(1))
        allocator->free(allocator, each);

    // A child has no copy of its own, and reads what the host has.
    const pid_t child = ::fork();
    if (child == 0) {
        wait_until([&] { return gralloc->registerBuffer(gralloc, buffers[0]) == 0; });
        wait_until(
            [&] { return gralloc->lock(gralloc, buffers[0], kUsage, 0, 0, 4, 4, &bits) == 0; });
        std::_Exit(*static_cast<Pixel*>(bits) == kGreen ? 0 : 1);
    }
    ::waitpid(child, &status, 0);
    EXPECT_EQ(status, 0);
}

INSTANTIATE_TEST_SUITE_P(Limits, Shortage,
                         testing::Combine(testing::Values(Lack::kStreams, Lack::kOwnDescriptors,
                                                          Lack::kRenderersDescriptors),
                                          testing::Values("shm", "unix")));

using Descriptors = LauncherTest;

TEST_F(Descriptors, OfARendererThatHasNoneLeftRefuseACallerWithTheReason) {
    Session session = start_script(
        "read -r; GOLDPIPE_PROPERTIES=\"$GOLDPIPE_PROPERTIES\n"
        "goldpipe.fallback=0\" '" PAINTER "' 336699 </dev/null; exit");
    limit_descriptors(session.renderer.pid(), 3);
    session.launcher.write("\n");
    EXPECT_THAT(session.launcher.finish().errors, HasSubstr("out of descriptors"));
}

class RefusedResize : public GuestTest, public testing::WithParamInterface<Platform> {};

TEST_P(RefusedResize, IsAnErrorAndWorksOnceThereIsRoom) {
    constexpr int kLargeSide = 1000;
    become_guest();
    // With room for nothing, and then for the surface or the window's buffer but not for both.
    for (const std::size_t room : {kMebibyte, 5 * kMebibyte}) {
        const Studio studio(GetParam().connect());
        const Easel easel = studio.open(64);
        const auto draw = [&](Pixel colour) {
            clear_to(colour);
            const EGLint error = easel.swap() ? EGL_SUCCESS : eglGetError();
            glFinish();
            if (GetParam().name == kAndroid.name) studio.desktop->shown();
            return error == EGL_SUCCESS && glGetError() == GL_OUT_OF_MEMORY ? EGL_BAD_ALLOC : error;
        };
        ASSERT_EQ(draw(kRed), EGL_SUCCESS);
        const GLuint ballast = make_buffer(GL_ARRAY_BUFFER, kQuota - charged() - room, nullptr);
        ASSERT_EQ(glGetError(), GL_NO_ERROR);
        studio.desktop->resize(kLargeSide);
        draw(kRed);
        EXPECT_EQ(draw(kRed), EGL_BAD_ALLOC);
        if (room == kMebibyte) {
            EXPECT_EQ(easel.size(), std::pair(64, 64));
        }

        glDeleteBuffers(1, &ballast);
        glFinish();
        draw(kRed);
        clear_to(kGreen);
        EXPECT_EQ(easel.size(), std::pair(kLargeSide, kLargeSide));
        EXPECT_EQ(pixel_at(kLargeSide - 1, kLargeSide - 1), kGreen);
        EXPECT_EQ(draw(kGreen), EGL_SUCCESS);
    }
}

INSTANTIATE_TEST_SUITE_P(Limits, RefusedResize, testing::Values(kXlib, kWayland, kAndroid),
                         [](const auto& each) { return each.param.name; });

using Display = GuestTest;

TEST_F(Display, ThatIsTooLargeIsRefusedAtTheStartAndLater) {
    const Outcome outcome =
        run({"run", "--max-gpu-memory", "64", "--display", "8192x8192", "--", "true"});
    EXPECT_EQ(outcome.code, 125);
    EXPECT_THAT(outcome.errors,
                AllOf(HasSubstr("the display is too large"), HasSubstr("--max-gpu-memory")));

    become_guest();
    const Outcome refused = ctl({"--guest", "2", "display", "--size", "8192x8192"});
    EXPECT_NE(refused.code, 0);
    EXPECT_THAT(refused.errors, HasSubstr("--max-gpu-memory"));
    EXPECT_EQ(ctl({"--guest", "2", "display", "--size", "2560x1440"}).code, 0);
    EXPECT_GT(charged(), 0);
}

}  // namespace
}  // namespace goldpipe::test
