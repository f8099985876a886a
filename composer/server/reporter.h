// Tells the host which windows are on show when it asks, and in a traced guest whose frames are.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "composer/server/scene.h"

namespace goldpipe::compositor {

class Reporter {
public:
    explicit Reporter(Composer& composer) : composer_(composer) {}

    /// The answer waits until the host has the picture that it describes.
    void ask(std::uint32_t number);
    /// After a refresh has composed all that there is. Whether it needs another.
    bool take_stock();
    /// At the start of a refresh, when the host has finished the last frame.
    void answer();

    void count_frames(std::span<const Placed> placed);

private:
    Composer& composer_;
    std::vector<std::uint32_t> asked_;
    std::vector<std::uint32_t> due_;
    std::vector<wire::WindowFacts> windows_;
    std::string titles_;
    std::uint32_t last_id_ = 0;
    Clock::time_point last_count_;
};

}  // namespace goldpipe::compositor
