#include "gralloc_goldfish/hardware/scanout.h"

#include <thread>

#include "transport/guest/fence_relay.h"
#include "transport/guest/stream_pool.h"

namespace goldpipe::android {

Scanout::Scanout()
    : stream_(guest::StreamPool::instance().connect(guest::Use::kEvents)),
      info_(stream_->request(Op::kDescribeScreen).read<wire::ScreenInfo>()) {}

void Scanout::wait_for_turn() {
    turn_ = std::max(turn_ + period(), std::chrono::steady_clock::now() - 2 * period());
    std::this_thread::sleep_until(turn_);
}

Fence Scanout::show(std::span<const wire::Layer> layers, std::span<const Fence> inputs) {
    last_.wait();
    guest::StreamPool::instance().notice_loss();
    if (stream_->is_lost()) stream_ = guest::StreamPool::instance().connect(guest::Use::kEvents);
    for (const Fence& input : inputs) guest::hold_until(*stream_, input);
    stream_->send(Op::kCompose, wire::Bytes(is_blank_ ? layers.first(0) : layers));
    last_ = guest::fence_after(*stream_);
    return last_;
}

void Scanout::set_blank(bool is_blank) {
    is_blank_ = is_blank;
    if (is_blank) show({}, {});
}

}  // namespace goldpipe::android
