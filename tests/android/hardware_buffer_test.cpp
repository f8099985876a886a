// The NDK's AHardwareBuffer, and EGL's way to one.
#include "goldpipe/android/hardware_buffer.h"

#include "tests/android/buffers.h"
#include "tests/support/shaders.h"
#include "transport/pipe/socket.h"

namespace goldpipe::test {
namespace {

constexpr std::uint64_t kRead = AHARDWAREBUFFER_USAGE_CPU_READ_OFTEN;
constexpr std::uint64_t kWrite = AHARDWAREBUFFER_USAGE_CPU_WRITE_OFTEN;
constexpr AHardwareBuffer_Desc kWish{6, 4, 1, AHARDWAREBUFFER_FORMAT_R8G8B8A8_UNORM,
                                     kRead | kWrite | AHARDWAREBUFFER_USAGE_GPU_SAMPLED_IMAGE |
                                         AHARDWAREBUFFER_USAGE_GPU_FRAMEBUFFER};

using Held = std::unique_ptr<AHardwareBuffer, decltype(&AHardwareBuffer_release)>;

Held allocate(const AHardwareBuffer_Desc& wish = kWish) {
    AHardwareBuffer* buffer = nullptr;
    EXPECT_EQ(AHardwareBuffer_allocate(&wish, &buffer), 0);
    return {buffer, AHardwareBuffer_release};
}

/// Returns what the first pixel was.
Pixel exchange_first(AHardwareBuffer* buffer, Pixel colour) {
    void* pixels = nullptr;
    if (AHardwareBuffer_lock(buffer, kRead | kWrite, -1, nullptr, &pixels) != 0)
        throw std::runtime_error("the buffer cannot be locked");
    const Pixel old = std::exchange(*static_cast<Pixel*>(pixels), colour);
    EXPECT_EQ(AHardwareBuffer_unlock(buffer, nullptr), 0);
    return old;
}

TEST(HardwareBuffer, IsReadAndDrawnIntoByGl) {
    const Canvas canvas({}, android_display());
    const Held buffer = allocate();
    exchange_first(buffer.get(), kGreen);
    const auto client_buffer_of =
        extension<PFNEGLGETNATIVECLIENTBUFFERANDROIDPROC>("eglGetNativeClientBufferANDROID");
    EGLImage image = eglCreateImage(canvas.display, EGL_NO_CONTEXT, EGL_NATIVE_BUFFER_ANDROID,
                                    client_buffer_of(buffer.get()), nullptr);
    const GLuint texture = make_texture(1, 1, nullptr);
    extension<PFNGLEGLIMAGETARGETTEXTURE2DOESPROC>("glEGLImageTargetTexture2DOES")(GL_TEXTURE_2D,
                                                                                   image);
    make_framebuffer(texture);
    EXPECT_EQ(pixel_at(0, 0), kGreen);
    clear_to(kRed);
    glFlush();
    EXPECT_EQ(exchange_first(buffer.get(), kBlank), kRed);
    EXPECT_TRUE(eglDestroyImage(canvas.display, image));

    EXPECT_EQ(client_buffer_of(nullptr), nullptr);
    EXPECT_EQ(eglGetError(), EGL_BAD_PARAMETER);
}

TEST(HardwareBuffer, CrossesASocketWithItsIdentity) {
    const Held buffer = allocate();
    std::uint64_t id = 0;
    ASSERT_EQ(AHardwareBuffer_getId(buffer.get(), &id), 0);
    const std::array ends = make_socket_pair();
    ASSERT_EQ(AHardwareBuffer_sendHandleToUnixSocket(buffer.get(), ends[0].get()), 0);
    EXPECT_EQ(status_of_child(start_child([&] {
                  AHardwareBuffer* received = nullptr;
                  ASSERT_EQ(AHardwareBuffer_recvHandleFromUnixSocket(ends[1].get(), &received), 0);
                  std::uint64_t same = 0;
                  AHardwareBuffer_getId(received, &same);
                  EXPECT_EQ(same, id);
                  exchange_first(received, kBlue);
              })),
              0);
    EXPECT_EQ(exchange_first(buffer.get(), kBlank), kBlue);
}

TEST(HardwareBuffer, DescribesItselfAndItsPlanes) {
    const Held buffer = allocate({6, 4, 1, AHARDWAREBUFFER_FORMAT_Y8Cb8Cr8_420, kRead});
    AHardwareBuffer_Desc facts{};
    AHardwareBuffer_describe(buffer.get(), &facts);
    EXPECT_EQ((std::array{facts.width, facts.height, facts.layers}), (std::array{6U, 4U, 1U}));
    AHardwareBuffer_Planes planes{};
    ASSERT_EQ(AHardwareBuffer_lockPlanes(buffer.get(), kRead, -1, nullptr, &planes), 0);
    EXPECT_EQ(planes.planeCount, 3);
    EXPECT_EQ(planes.planes[0].rowStride, facts.stride);
    EXPECT_EQ(AHardwareBuffer_unlock(buffer.get(), nullptr), 0);
}

TEST(HardwareBuffer, RefusesWhatItCannotBe) {
    EXPECT_EQ(AHardwareBuffer_isSupported(&kWish), 1);
    for (const AHardwareBuffer_Desc& wish : {AHardwareBuffer_Desc{0, 4, 1, kWish.format, kRead},
                                             {6, 4, 2, kWish.format, kRead},
                                             {6, 4, 1, 0x777, kRead},
                                             {6, 4, 1, kWish.format, 1ULL << 40}}) {
        AHardwareBuffer* buffer = nullptr;
        EXPECT_EQ(AHardwareBuffer_isSupported(&wish), 0);
        EXPECT_EQ(AHardwareBuffer_allocate(&wish, &buffer), -EINVAL);
    }
    const ARect outside{0, 0, 7, 4};
    void* pixels = nullptr;
    EXPECT_EQ(AHardwareBuffer_lock(allocate().get(), kRead, -1, &outside, &pixels), -EINVAL);
}

}  // namespace
}  // namespace goldpipe::test
