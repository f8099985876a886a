// gralloc.goldfish.so, and fences.

#include <csignal>
#include <cstring>

#include "tests/android/buffers.h"
#include "transport/guest/fence.h"
#include "transport/pipe/socket.h"

namespace goldpipe::test {
namespace {

/// A handle as another process would have it.
struct Copy {
    explicit Copy(buffer_handle_t from) {
        const int* const first = reinterpret_cast<const int*>(from);
        words.assign(first, first + 3 + from->numFds + from->numInts);
        descriptor = Descriptor(words[3] = ::dup(words[3]));
    }
    [[nodiscard]] buffer_handle_t handle() const {
        return reinterpret_cast<buffer_handle_t>(words.data());
    }

    std::vector<int> words;
    Descriptor descriptor;
};

class Gralloc : public testing::Test {
protected:
    static int allocate(int width, int height, int format, int usage) {
        buffer_handle_t handle = nullptr;
        int stride = 0;
        const int status =
            allocator().alloc(&allocator(), width, height, format, usage, &handle, &stride);
        return status == 0 ? allocator().free(&allocator(), handle) : status;
    }

    int lock(buffer_handle_t handle, int usage, int x, int y, int width, int height) {
        return module.lock(&module, handle, usage, x, y, width, height, &bits);
    }

    const gralloc_module_t& module = gralloc_module();
    void* bits = nullptr;
};

TEST_F(Gralloc, GivesAnotherProcessTheBytesOfEveryFormat) {
    const Painter painter = [](int x, int y) {
        return Pixel{std::uint8_t(x * 17), std::uint8_t(y * 36), std::uint8_t(x * y), 255};
    };
    for (const int format : kRgbFormats) {
        const Buffer buffer = painted(format, {15, 7}, painter);
        const Copy copy(buffer->handle);
        EXPECT_EQ(
            status_of_child(start_child([&] {
                ASSERT_EQ(module.registerBuffer(&module, copy.handle()), 0);
                ASSERT_EQ(lock(copy.handle(), GRALLOC_USAGE_SW_READ_OFTEN, 0, 0, 15, 7), 0);
                for (int i = 0; i < 15 * 7; ++i) {
                    const auto expected = encode(format, painter(i % 15, i / 15));
                    const auto* const at = static_cast<std::uint8_t*>(bits) +
                                           (i / 15 * buffer->stride + i % 15) * expected.size();
                    ASSERT_EQ(std::vector(at, at + expected.size()), expected) << "pixel " << i;
                }
            })),
            0)
            << "format " << format;
    }
}

TEST_F(Gralloc, LaysOutYv12AndNv21AsAndroidDoes) {
    const Painter painter = [](int, int) { return Pixel{10, 20, 30}; };
    const Buffer yv12 = painted(HAL_PIXEL_FORMAT_YV12, {36, 4}, painter);
    ASSERT_EQ(yv12->stride, 48);
    ASSERT_EQ(lock(yv12->handle, kCpu, 0, 0, 36, 4), 0);
    const auto byte = [this](int offset) { return static_cast<std::uint8_t*>(bits)[offset]; };
    EXPECT_EQ((std::array{byte(48 * 3), byte(48 * 4 + 32), byte(48 * 4 + 32 * 2)}),
              (std::array<std::uint8_t, 3>{10, 30, 20}));

    const Buffer nv21 = painted(HAL_PIXEL_FORMAT_YCRCB_420_SP, {6, 4}, painter);
    ASSERT_EQ(lock(nv21->handle, kCpu, 0, 0, 6, 4), 0);
    EXPECT_EQ((std::array{byte(23), byte(24), byte(25)}),
              (std::array<std::uint8_t, 3>{10, 30, 20}));
}

TEST_F(Gralloc, SharesABlobBothWays) {
    const Buffer blob = window::createBuffer({100'001, 1, HAL_PIXEL_FORMAT_BLOB, kCpu});
    const Copy copy(blob->handle);
    ASSERT_EQ(status_of_child(start_child([&] {
                  module.registerBuffer(&module, copy.handle());
                  ASSERT_EQ(lock(copy.handle(), kCpu, 0, 0, 0, 0), 0);
                  static_cast<char*>(bits)[100'000] = 'g';
                  module.unlock(&module, copy.handle());
              })),
              0);
    ASSERT_EQ(lock(blob->handle, kCpu, 99'999, 0, 2, 1), 0);
    EXPECT_EQ(std::string(static_cast<char*>(bits) + 99'999, 2), std::string("\0g", 2));
}

TEST_F(Gralloc, RefusesWhatIsImpossible) {
    EXPECT_EQ(allocate(1, 1, HAL_PIXEL_FORMAT_IMPLEMENTATION_DEFINED, GRALLOC_USAGE_HW_RENDER), 0);
    for (const auto& [width, height, format, usage] :
         std::vector<std::array<int, 4>>{{0, 4, 1, kCpu},
                                         {4, -4, 1, kCpu},
                                         {16385, 1, 1, kCpu},
                                         {INT_MAX, INT_MAX, 1, kCpu},
                                         {16384, 16384, 1, kCpu},
                                         {4, 4, 0, kCpu},
                                         {4, 4, 999, kCpu},
                                         {5, 4, HAL_PIXEL_FORMAT_YV12, kCpu},
                                         {4, 2, HAL_PIXEL_FORMAT_BLOB, kCpu},
                                         {4, 1, HAL_PIXEL_FORMAT_BLOB, GRALLOC_USAGE_HW_TEXTURE},
                                         {4, 4, HAL_PIXEL_FORMAT_YV12, GRALLOC_USAGE_HW_RENDER},
                                         {4, 4, 1, GRALLOC_USAGE_PROTECTED}}) {
        EXPECT_EQ(allocate(width, height, format, usage), -EINVAL)
            << width << 'x' << height << ' ' << format;
    }
}

TEST_F(Gralloc, RefusesBadLocks) {
    const Buffer buffer = filled(kRed);
    EXPECT_EQ(lock(buffer->handle, GRALLOC_USAGE_HW_TEXTURE, 0, 0, 1, 1), -EINVAL);
    EXPECT_EQ(lock(buffer->handle, kCpu, 7, 7, 2, 1), -EINVAL);
    EXPECT_EQ(lock(buffer->handle, kCpu, INT_MAX, 0, INT_MAX, 1), -EINVAL);
    EXPECT_EQ(module.unlock(&module, buffer->handle), -EINVAL);
    android_ycbcr planes{};
    EXPECT_EQ(module.lock_ycbcr(&module, buffer->handle, kCpu, 0, 0, 1, 1, &planes), -EINVAL);
    EXPECT_EQ(lock(window::createBuffer({})->handle, kCpu, 0, 0, 1, 1), -EINVAL);
}

TEST_F(Gralloc, RefusesStaleAndForgedHandles) {
    const Buffer other = filled(kRed);
    const int before = buffers_on_host();
    Buffer buffer = filled(kRed);
    const buffer_handle_t freed = buffer->handle;
    Copy copy(buffer->handle);
    copy.words.back() ^= 1;
    EXPECT_EQ(module.registerBuffer(&module, copy.handle()), -EINVAL);
    copy.words.back() ^= 1;

    copy.descriptor = Descriptor(copy.words[3] = ::dup(STDIN_FILENO));
    buffer.reset();
    wait_until([&] { return buffers_on_host() <= before; });
    EXPECT_EQ(lock(freed, kCpu, 0, 0, 1, 1), -EINVAL);
    EXPECT_EQ(allocator().free(&allocator(), freed), -EINVAL);
    EXPECT_EQ(module.unregisterBuffer(&module, freed), -EINVAL);
    EXPECT_EQ(module.registerBuffer(&module, nullptr), -EINVAL);
    wait_until([&] {
        return module.registerBuffer(&module, copy.handle()) != 0 ||
               module.unregisterBuffer(&module, copy.handle()) != 0;
    });
    EXPECT_EQ(module.registerBuffer(&module, copy.handle()), -EINVAL);
}

TEST_F(Gralloc, KeepsABufferWhoseMakerHasDiedForItsLastHolder) {
    auto [ours, theirs] = make_socket_pair();
    const pid_t maker = start_child([&, &socket = theirs] {
        const Buffer buffer = filled(kGreen);
        const Copy copy(buffer->handle);
        send_all(socket, std::as_bytes(std::span(copy.words)), copy.descriptor);
        ::raise(SIGKILL);
    });
    ASSERT_EQ(status_of_child(maker), SIGKILL);
    std::vector<int> words(9);
    Descriptor descriptor;
    receive_all(ours, std::as_writable_bytes(std::span(words)), &descriptor);
    words[3] = descriptor.get();
    const auto* const handle = reinterpret_cast<buffer_handle_t>(words.data());
    ASSERT_EQ(module.registerBuffer(&module, handle), 0);
    EXPECT_EQ(pixel_of(handle, 8, 3, 3), kGreen);

    const int held = buffers_on_host();
    EXPECT_EQ(module.unregisterBuffer(&module, handle), 0);
    descriptor = {};
    wait_until([&] { return buffers_on_host() < held; });
}

TEST_F(Gralloc, MovesOnlyTheLockedRectangleAndOnlyIfItHasChanged) {
    const Buffer buffer = window::createBuffer({1024, 1024, HAL_PIXEL_FORMAT_RGBA_8888, kCpu});
    const auto traffic = [&](buffer_handle_t handle, int usage) {
        const host::Counters before = machine().counters();
        EXPECT_EQ(lock(handle, usage, 100, 200, 50, 40), 0);
        module.unlock(&module, handle);
        buffers_on_host();  // The host has counted the lock by the time that it answers this.
        const host::Counters after = machine().counters();
        return std::pair((after.bytes_to_host - before.bytes_to_host) / 1000,
                         (after.bytes_to_guest - before.bytes_to_guest) / 1000);
    };
    using Kilobytes = std::pair<std::uint64_t, std::uint64_t>;
    EXPECT_EQ(traffic(buffer->handle, GRALLOC_USAGE_SW_READ_OFTEN), Kilobytes(0, 0));
    EXPECT_EQ(traffic(buffer->handle, kCpu), Kilobytes(8, 0));
    EXPECT_EQ(traffic(buffer->handle, GRALLOC_USAGE_SW_READ_OFTEN), Kilobytes(0, 0));

    const Copy copy(buffer->handle);
    ASSERT_EQ(status_of_child(start_child([&] {
                  module.registerBuffer(&module, copy.handle());
                  EXPECT_EQ(traffic(copy.handle(), kCpu), Kilobytes(8, 8));
              })),
              0);
    EXPECT_EQ(traffic(buffer->handle, GRALLOC_USAGE_SW_READ_OFTEN), Kilobytes(0, 8));
    EXPECT_EQ(traffic(buffer->handle, GRALLOC_USAGE_SW_READ_OFTEN), Kilobytes(0, 0));
}

TEST_F(Gralloc, LocksOnlyOnceItsFenceHasSignalled) {
    const Buffer buffer = filled(kRed);
    Fence fence;
    std::optional<FenceTrigger> trigger(fence);
    std::atomic<bool> has_signalled = false;
    std::jthread later([&] {
        std::this_thread::sleep_for(std::chrono::milliseconds(30));
        has_signalled = true;
        trigger.reset();
    });
    ASSERT_EQ(module.lockAsync(&module, buffer->handle, kCpu, 0, 0, 8, 8, &bits, fence.duplicate()),
              0);
    EXPECT_TRUE(has_signalled);
    int written = -1;
    ASSERT_EQ(module.unlockAsync(&module, buffer->handle, &written), 0);
    EXPECT_EQ(sync_wait(Descriptor(written).get(), -1), 0);
}

TEST(Fences, MergeIntoOneThatSignalsWhenAllHave) {
    std::array<Fence, 3> parts;
    std::array<std::optional<FenceTrigger>, 3> triggers;
    for (int i = 0; i < 3; ++i) triggers[i].emplace(parts[i]);
    const Descriptor two(sync_merge("two", parts[0].fd(), parts[1].fd()));
    const Descriptor three(sync_merge("three", two.get(), parts[2].fd()));

    triggers[1].reset();
    triggers[2].reset();
    EXPECT_EQ(sync_wait(two.get(), 10), -1);
    EXPECT_EQ(errno, ETIME);
    EXPECT_EQ(sync_wait(three.get(), 0), -1);
    const pid_t waiter = start_child([&] { EXPECT_EQ(sync_wait(two.get(), -1), 0); });
    triggers[0].reset();
    EXPECT_EQ(status_of_child(waiter), 0);
    EXPECT_EQ(sync_wait(three.get(), -1), 0);
    EXPECT_EQ(sync_merge("bad", -1, two.get()), -1);
}

}  // namespace
}  // namespace goldpipe::test
