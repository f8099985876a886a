#include "launcher/capture/frame_times.h"

#include <iomanip>
#include <sstream>

#include "launcher/files/output_file.h"

namespace goldpipe::launcher {

FrameTimes::FrameTimes(std::optional<std::string> path) : path_(std::move(path)) {
    text_ << "frame,milliseconds\n" << std::fixed << std::setprecision(3);
}

void FrameTimes::add(std::chrono::duration<double, std::milli> time) {
    ++count_;
    if (path_) text_ << count_ << ',' << time.count() << '\n';
    total_ += time.count();
    if (time.count() <= longest_) return;
    longest_ = time.count();
    slowest_frame_ = count_;
}

void FrameTimes::finish() {
    if (path_) write_file(*path_, text_.view());
}

std::string FrameTimes::summary() const {
    std::ostringstream text;
    text << "Replayed " << count_ << (count_ == 1 ? " frame" : " frames") << std::fixed
         << std::setprecision(2);
    if (count_ != 0) {
        text << ": " << total_ / static_cast<double>(count_) << " ms on average, and " << longest_
             << " ms for the slowest, frame " << slowest_frame_;
    }
    return text.str();
}

}  // namespace goldpipe::launcher
