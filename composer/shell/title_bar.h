// The picture of a window's title bar.
#pragma once

#include <string>

#include "composer/server/content.h"

namespace goldpipe::compositor {

class TitleBar final : public Content {
public:
    enum class Part { kTitle, kMaximise, kClose };

    struct Look {
        std::string title;  ///< Valid UTF-8.
        Extent size;
        bool is_active = false;
        bool can_maximise = false;

        bool operator==(const Look&) const = default;
    };

    /// At a scale of 1.
    static constexpr int kHeight = 28;
    static std::array<std::uint8_t, 4> colour(bool is_active);

    /// What is at this distance from its left edge.
    [[nodiscard]] Part part_at(double x) const;
    void upload() override;

    Look look;

private:
    Look painted_;
};

}  // namespace goldpipe::compositor
