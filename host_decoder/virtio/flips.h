// Page flips to colour buffers that the guest may still be drawing. A guest flips as soon as it has
// sent a frame's commands, so a flip is kept until the renderer has executed those.
#pragma once

#include <deque>

#include "host_decoder/virtio/scanout.h"

namespace goldpipe::host::virtio {

class Flips {
public:
    struct Flip {
        std::shared_ptr<const HeldBuffer> buffer;
        Rect view;
        Rect damage;
        std::uint32_t swaps = buffer->picture->promises.made();
    };

    void add(Flip flip) {
        waiting_.push_back(std::move(flip));
        if (waiting_.size() > kMostWaiting) skip_first();
    }
    [[nodiscard]] bool is_empty() const { return waiting_.empty(); }

    /// Shows the newest that is ready, or else the newest of all if the wait `is_over`.
    void show_on(Scanout& scanout, bool is_over = false) {
        const auto is_ready = [&](const Flip& each) {
            return is_over || each.buffer->picture->promises.are_kept(each.swaps);
        };
        while (waiting_.size() > 1 && is_ready(waiting_[1])) skip_first();
        if (waiting_.empty() || !is_ready(waiting_.front())) return;
        const Flip flip = std::move(waiting_.front());
        waiting_.pop_front();
        scanout.show(flip.view, {flip.buffer}, flip.damage);
    }

private:
    static constexpr std::size_t kMostWaiting = 8;

    void skip_first() {
        waiting_.pop_front();
        waiting_.front().damage = waiting_.front().view;
    }

    std::deque<Flip> waiting_;
};

}  // namespace goldpipe::host::virtio
