#include "gralloc_goldfish/hardware/scanout.h"

#include <thread>

#include "transport/guest/route.h"

namespace goldpipe::android {

Scanout::Scanout()
    : stream_(guest::connect()->open(client::Traffic::kEvents)),
      info_(message::DescribeScreen(*stream_)) {}

void Scanout::wait_for_turn() {
    turn_ = std::max(turn_ + period(), std::chrono::steady_clock::now() - 2 * period());
    std::this_thread::sleep_until(turn_);
}

Fence Scanout::show(std::span<const wire::Layer> layers, std::span<const Fence> inputs,
                    const std::optional<Changes>& changes) {
    last_.wait();
    const std::shared_ptr<guest::Connection> connection = guest::connect();
    if (stream_->is_lost()) stream_ = connection->open(client::Traffic::kEvents);
    for (const wire::Layer& layer : layers)
        stream_->await(*connection->timelines->of_buffer(layer.buffer));
    for (const Fence& input : inputs) stream_->hold_until(input);
    if (changes && !is_blank_ && stream_->knows(Op::kNoteChanges))
        message::NoteChanges(*stream_, changes->damage, changes->lends_buffer);
    message::Compose(*stream_, is_blank_ ? layers.first(0) : layers);
    last_ = stream_->fence_after();
    return last_;
}

void Scanout::set_blank(bool is_blank) {
    is_blank_ = is_blank;
    if (is_blank) show({}, {});
}

}  // namespace goldpipe::android
