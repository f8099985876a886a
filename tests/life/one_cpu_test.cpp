// A program that shares one CPU with its renderer.
#include <fcntl.h>
#include <sched.h>

#include <cstring>

#include "tests/life/cases.h"
#include "tests/life/windows.h"
#include "tests/support/shaders.h"

namespace goldpipe::test {
namespace {

constexpr std::size_t kKiB = 1024;
constexpr std::size_t kMiB = 1024 * kKiB;

void keep_to_one_cpu() {
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(::sched_getcpu(), &one);
    if (::sched_setaffinity(0, sizeof(one), &one) != 0) std::abort();
}

/// Its cases run in a second part, which shares one CPU with a goldpipe and a renderer of its own.
class OneCpu : public testing::Test {
protected:
    static bool has_run_pinned() {
        if (is_second_part()) return false;
        EXPECT_TRUE(run_second_part({.prefix = own_run(), .prepare = keep_to_one_cpu}));
        return true;
    }

    /// Each upload has other bytes at its two ends.
    void upload(std::size_t size) {
        bytes_.front() = bytes_[size - 1] = ++mark_;
        glBufferData(GL_ARRAY_BUFFER, size, bytes_.data(), GL_STREAM_DRAW);
    }

    void expect_last_upload(std::size_t size) const {
        const void* const mapped = glMapBufferRange(GL_ARRAY_BUFFER, 0, size, GL_MAP_READ_BIT);
        ASSERT_NE(mapped, nullptr);
        EXPECT_EQ(std::memcmp(mapped, bytes_.data(), size), 0) << size << " bytes";
        glUnmapBuffer(GL_ARRAY_BUFFER);
    }

private:
    std::vector<std::uint8_t> bytes_ = std::vector<std::uint8_t>(4 * kMiB, 0x5a);
    std::uint8_t mark_ = 0;
};

TEST_F(OneCpu, SixtyUploadsOfAlmostTwoMebibytesPass) {
    if (has_run_pinned()) return;
    const Canvas canvas;
    make_buffer(GL_ARRAY_BUFFER, 0, nullptr);
    for (int i = 0; i < 60; ++i) upload(2 * kMiB - 20);
    expect_last_upload(2 * kMiB - 20);
    expect_to_draw(kGreen);
}

TEST_F(OneCpu, MessagesAroundTwoMebibytesPassAtEveryFillOfTheRing) {
    if (has_run_pinned()) return;
    const Canvas canvas;
    make_buffer(GL_ARRAY_BUFFER, 0, nullptr);
    for (const std::size_t fill : {std::size_t{1}, 200 * kKiB, 600 * kKiB, kMiB, 1900 * kKiB}) {
        for (const int excess : {-1048576, -4096, -64, -40, -32, -24, -20, -16, -1, 0, 1, 4096}) {
            // The check of the round before has emptied the ring.
            upload(fill);
            for (int i = 0; i < 3; ++i) upload(2 * kMiB + excess);
            expect_last_upload(2 * kMiB + excess);
        }
    }
    expect_to_draw(kGreen);
}

TEST_F(OneCpu, ACaptureOfOneMebibyteUploadsReplays) {
    if (settings().is_host_driver) GTEST_SKIP() << "only the pipe is recorded";
    if (is_second_part()) {
        const Studio studio(kWayland.connect());
        const Easel easel = studio.open(200);
        make_buffer(GL_ARRAY_BUFFER, 0, nullptr);
        for (int i = 0; i < 40; ++i) upload(kMiB);
        const std::vector<Pixel> picture(kMiB / sizeof(Pixel), kGreen);
        for (int i = 0; i < 8; ++i) make_texture(512, 512, picture.data());
        draw_texture();
        expect_to_show(*studio.desktop, easel, 200, kGreen);
        return;
    }
    const ScratchFolder folder;
    ASSERT_TRUE(run_second_part({own_run({"--record", folder / "capture"})}));
    const Words replay{GOLDPIPE_COMMAND, "replay",       folder / "capture",
                       "--headless",     "--screenshot", folder / "last.png"};
    ASSERT_TRUE(has_succeeded(Process(replay, keep_to_one_cpu).finish()));
    EXPECT_EQ(count_of(kGreen, read_png(folder / "last.png")), 200 * 200);
}

}  // namespace
}  // namespace goldpipe::test
