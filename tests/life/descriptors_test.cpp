// A program that has closed descriptors, or closes them later.
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "tests/life/cases.h"
#include "tests/life/windows.h"

namespace goldpipe::test {
namespace {

/// Closes it for as long as it lives, and then puts it back so that failures can be printed.
class ClosedStream {
public:
    explicit ClosedStream(int number) : number_(number) { ::close(number); }
    ClosedStream(const ClosedStream&) = delete;
    ClosedStream& operator=(const ClosedStream&) = delete;
    ~ClosedStream() {
        ::dup2(number_ == STDERR_FILENO ? STDOUT_FILENO : STDERR_FILENO, number_);
        EXPECT_EQ(taken_by_, "") << "descriptor " << number_ << " was taken";
    }

    /// Prints as a careless program would, and notes what the descriptor leads to.
    void print() {
        std::error_code is_closed;
        const std::string file =
            std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(number_), is_closed);
        if (!is_closed) taken_by_ = file;
        ::dprintf(number_, "This line is not a command for the renderer.\n");
    }

private:
    int number_;
    std::string taken_by_;
};

class StandardStream : public testing::TestWithParam<int> {
protected:
    static void expect_window_to_leave_it_closed(const Platform& platform) {
        std::unique_ptr<Desktop> desktop = platform.connect();
        ClosedStream stream(GetParam());
        const Studio studio(std::move(desktop));
        const Easel easel = studio.open(64);
        for (const Pixel colour : {kRed, kGreen, kBlue}) {
            stream.print();
            clear_to(colour);
            expect_to_show(*studio.desktop, easel, 64, colour);
        }
        stream.print();
    }
};

TEST_P(StandardStream, StaysClosedInAProgramThatStartsWithoutIt) {
    if (!is_second_part()) {
        ASSERT_TRUE(run_second_part({.prepare = [number = GetParam()] { ::close(number); }}));
        return;
    }
    ASSERT_EQ(::fcntl(GetParam(), F_GETFD), -1);
    ClosedStream stream(GetParam());
    const Canvas canvas;
    stream.print();
    expect_to_draw(kRed);
    on_new_thread([&] {
        const Canvas second;
        const EGLenum kind =
            settings().is_host_driver ? EGL_SYNC_FENCE : EGL_SYNC_NATIVE_FENCE_ANDROID;
        EGLSync fence = eglCreateSync(second.display, kind, nullptr);
        glFlush();
        stream.print();
        expect_to_draw(kGreen);
        EXPECT_TRUE(eglDestroySync(second.display, fence));
    }).get();
    stream.print();
    expect_to_draw(kBlue);
}

TEST_P(StandardStream, StaysClosedUnderAnXlibWindow) {
    expect_window_to_leave_it_closed(kXlib);
}

TEST_P(StandardStream, StaysClosedUnderAWaylandWindow) {
    expect_window_to_leave_it_closed(kWayland);
}

INSTANTIATE_TEST_SUITE_P(Descriptors, StandardStream, testing::Range(0, 3));

/// The parameter is how many files take the numbers that have been freed.
class Closefrom : public testing::TestWithParam<int> {
protected:
    static void draw_and_terminate(Pixel colour) {
        draw_on_new_canvas(colour);
        draw_on_new_thread(colour);
        EXPECT_TRUE(eglTerminate(default_display()));
        EXPECT_TRUE(eglReleaseThread());
    }
};

TEST_P(Closefrom, AfterEglTerminateLeavesEglWorkingAndNewFilesUntouched) {
    draw_and_terminate(kRed);
    for (const Pixel colour : {kGreen, kBlue}) {
        ::closefrom(3);
        std::vector<std::pair<int, std::string>> files;
        for (int i = 0; i < GetParam(); ++i) {
            const auto& [file, text] =
                files.emplace_back(::memfd_create("own", 0), "file " + std::to_string(i));
            ASSERT_EQ(::pwrite(file, text.data(), text.size(), 0), text.size());
        }
        draw_and_terminate(colour);
        for (const auto& [file, text] : files) {
            ASSERT_EQ(::lseek(file, 0, SEEK_CUR), 0) << text << " was closed, read or written";
            EXPECT_EQ(read_file("/proc/self/fd/" + std::to_string(file)), text);
        }
    }
}

INSTANTIATE_TEST_SUITE_P(Descriptors, Closefrom, testing::Values(0, 8, 64),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace goldpipe::test
