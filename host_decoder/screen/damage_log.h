// Where each of a screen's latest frames differs from the one before it. Its owner guards it.
#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "transport/api/geometry.h"

namespace goldpipe::host {

/// Rectangles, which may overlap. None at all stands for everything.
using Damage = std::optional<std::vector<Rect>>;

class DamageLog {
public:
    /// Frames are numbered from 1.
    [[nodiscard]] std::uint64_t last_number() const { return last_number_; }

    void add(Damage damage) {
        ++last_number_;
        frames_.push_back(std::move(damage));
        if (frames_.size() > kRemembered) frames_.pop_front();
    }

    /// What has changed since the frame of that number. 0 is no frame.
    [[nodiscard]] Damage since(std::uint64_t number) const {
        if (number == 0 || last_number_ - number > frames_.size()) return std::nullopt;
        std::vector<Rect> all;
        for (auto frame = frames_.end() - (last_number_ - number); frame != frames_.end();
             ++frame) {
            if (!*frame) return std::nullopt;
            for (const Rect& rect : **frame) {
                std::erase_if(all, [&](const Rect& each) { return rect.contains(each); });
                all.push_back(rect);
            }
        }
        return all;
    }

private:
    static constexpr std::size_t kRemembered = 4;

    std::deque<Damage> frames_;
    std::uint64_t last_number_ = 0;
};

}  // namespace goldpipe::host
