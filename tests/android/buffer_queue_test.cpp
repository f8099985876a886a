// BufferQueue against a model of its states, and the ANativeWindow on it.

#include "gralloc_goldfish/window/buffer_queue.h"

#include <set>

#include "gralloc_goldfish/hardware/status.h"
#include "tests/android/buffers.h"
#include "tests/unit/property.h"

namespace goldpipe::test {
namespace {

using android::BufferQueue;
using android::status_of;

/// Does one random thing to the queue, and checks the outcome against what it has seen so far.
class Model {
public:
    void step() {
        const int slot = pick(-1, 5);
        switch (pick(0, 15)) {
        case 0: return connect(pick(0, 2));
        case 1: return pick(0, 3) == 0 ? disconnect(pick(1, 2)) : connect(1);
        case 2: return set_count(pick(1, 5));
        case 3: return queue_.set_async(is_async_ = pick(0, 1) != 0);
        case 4: return cancel(slot);
        case 5: return enqueue(slot);
        case 6: return release(slot);
        case 7:
        case 8: return acquire();
        case 9:
        case 10: return release(acquired_.empty() ? slot : *acquired_.begin());
        case 11:
        case 12: return enqueue(dequeued_.empty() ? slot : *dequeued_.begin());
        default: return dequeue();
        }
    }

private:
    struct Queued {
        int slot;
        int frame;
        bool is_droppable;
    };

    void connect(int api) {
        const bool works = api_ == 0 && api != 0;
        RC_ASSERT(status_of([&] { queue_.connect(api); }) == (works ? 0 : -EINVAL));
        if (works) std::tie(api_, has_queued_) = std::pair(api, false);
    }

    void disconnect(int api) {
        RC_ASSERT(status_of([&] { queue_.disconnect(api); }) == (api_ == 0     ? -ENODEV
                                                                 : api == api_ ? 0
                                                                               : -EINVAL));
        if (api != api_) return;
        api_ = 0;
        dequeued_.clear();
        queued_.clear();
    }

    void set_count(int count) {
        const bool works = count >= 2 && std::ssize(dequeued_) < count;
        RC_ASSERT(status_of([&] { queue_.set_buffer_count(count); }) == (works ? 0 : -EINVAL));
        if (works) std::tie(count_, has_queued_) = std::pair(count, false);
    }

    void dequeue() {
        const int busy = dequeued_.size() + queued_.size() + acquired_.size();
        const int expected = api_ == 0                                       ? -ENODEV
                             : std::ssize(dequeued_) >= count_ - has_queued_ ? -ENOSYS
                             : busy >= count_ + is_async_                    ? -ETIMEDOUT
                                                                             : 0;
        const int width = pick(0, 9) == 0 ? 2 : 1;
        BufferQueue::Dequeued got{};
        RC_ASSERT(status_of([&] {
                      got = queue_.dequeue({{width, 1}}, std::chrono::seconds(0));
                  }) == expected);
        if (expected != 0) return;
        RC_ASSERT(dequeued_.insert(got.slot).second && !acquired_.contains(got.slot));
        RC_ASSERT(std::ranges::count(queued_, got.slot, &Queued::slot) == 0);
        RC_ASSERT(got.buffer->width == width && *living_ <= count_ + is_async_);
        // The stride stands for the picture, and holds the number of its frame.
        RC_ASSERT(got.age == 0 || got.buffer->stride == frames_ + 1 - got.age);
        buffers_[got.slot] = got.buffer.get();
    }

    [[nodiscard]] int producers_error(int slot) const {
        return api_ == 0 ? -ENODEV : dequeued_.contains(slot) ? 0 : -EINVAL;
    }

    void enqueue(int slot) {
        const int expected = producers_error(slot);
        if (expected == 0) buffers_[slot]->stride = ++frames_;
        RC_ASSERT(status_of([&] { queue_.queue(slot, {}, {}); }) == expected);
        if (expected != 0) return;
        dequeued_.erase(slot);
        if (!queued_.empty() && queued_.back().is_droppable) queued_.pop_back();
        queued_.push_back({slot, frames_, is_async_});
        has_queued_ = true;
    }

    void cancel(int slot) {
        const int expected = producers_error(slot);
        if (expected == 0) buffers_[slot]->stride = -1;
        RC_ASSERT(status_of([&] { queue_.cancel(slot, {}); }) == expected);
        if (expected == 0) dequeued_.erase(slot);
    }

    void acquire() {
        const std::optional<BufferQueue::Frame> frame = queue_.acquire();
        RC_ASSERT(frame.has_value() == !queued_.empty());
        if (!frame) return;
        RC_ASSERT(frame->slot == queued_.front().slot &&
                  frame->buffer->stride == queued_.front().frame);
        acquired_.insert(frame->slot);
        queued_.pop_front();
    }

    void release(int slot) {
        RC_ASSERT(status_of([&] { queue_.release(slot, {}); }) ==
                  (acquired_.erase(slot) != 0 ? 0 : -EINVAL));
    }

    std::shared_ptr<int> living_ = std::make_shared<int>();
    BufferQueue queue_{{.allocate = [living = living_](const wire::BufferShape& shape) {
        ++*living;
        return android::GraphicBuffer(new ANativeWindowBuffer{.width = shape.extent.width},
                                      [living](auto* buffer) {
                                          --*living;
                                          delete buffer;
                                      });
    }}};
    int api_ = 0;
    int count_ = 3;
    int frames_ = 0;
    bool is_async_ = false;
    bool has_queued_ = false;
    std::set<int> dequeued_;
    std::deque<Queued> queued_;
    std::set<int> acquired_;
    std::map<int, ANativeWindowBuffer*> buffers_;
};

TEST(BufferQueue, FollowsItsModelThroughAnySequenceOfCalls) {
    expect_property([] {
        Model model;
        for (int i = 0; i < 150; ++i) model.step();
    });
}

class NativeWindow : public testing::Test {
protected:
    int perform(int operation, auto... arguments) {
        return window->perform(window, operation, arguments...);
    }
    int query(int what) {
        int value = -1;
        window->query(window, what, &value);
        return value;
    }
    int dequeue() {
        int fence = -1;
        const int status = window->dequeueBuffer(window, &buffer, &fence);
        const Descriptor closed(fence);
        return status;
    }
    window::Frame acquire() {
        const window::Frame frame = consumer->acquire().value();
        Fence(Descriptor(frame.fence)).wait();
        return frame;
    }

    std::unique_ptr<window::Consumer> consumer =
        window::createWindow({16, 8, HAL_PIXEL_FORMAT_RGBA_8888, kCpu});
    ANativeWindow* window = consumer->window();
    ANativeWindowBuffer* buffer = nullptr;
};

TEST_F(NativeWindow, CarriesWhatTheProducerSet) {
    const android_native_rect_t crop{1, 2, 3, 4};
    const android_native_rect_t damage{2, 3, 5, 1};
    ASSERT_EQ(perform(NATIVE_WINDOW_API_CONNECT, NATIVE_WINDOW_API_MEDIA), 0);
    perform(NATIVE_WINDOW_SET_BUFFERS_GEOMETRY, 6, 10, HAL_PIXEL_FORMAT_RGB_565);
    perform(NATIVE_WINDOW_SET_USAGE64, std::uint64_t{GRALLOC_USAGE_HW_2D});
    perform(NATIVE_WINDOW_SET_CROP, &crop);
    perform(NATIVE_WINDOW_SET_SURFACE_DAMAGE, &damage, std::size_t{1});
    perform(NATIVE_WINDOW_SET_BUFFERS_TRANSFORM, HAL_TRANSFORM_ROT_270);
    perform(NATIVE_WINDOW_SET_BUFFERS_DATASPACE, HAL_DATASPACE_JFIF);
    perform(NATIVE_WINDOW_SET_BUFFERS_TIMESTAMP, std::int64_t{1} << 40);
    ASSERT_EQ(dequeue(), 0);
    ASSERT_EQ(window->queueBuffer(window, buffer, -1), 0);

    const window::Frame frame = acquire();
    EXPECT_EQ(std::tuple(frame.buffer->width, frame.buffer->height, frame.buffer->format,
                         frame.buffer->usage),
              std::tuple(6, 10, int{HAL_PIXEL_FORMAT_RGB_565},
                         std::uint64_t{kCpu | GRALLOC_USAGE_HW_2D}));
    EXPECT_EQ(std::bit_cast<Rect>(frame.crop), (Rect{1, 2, 3, 4}));
    EXPECT_EQ(std::bit_cast<Rect>(frame.damage), (Rect{2, 7, 5, 9}));
    EXPECT_EQ(std::tuple(frame.transform, frame.dataspace, frame.timestamp),
              std::tuple(7, int{HAL_DATASPACE_JFIF}, std::int64_t{1} << 40));
    EXPECT_EQ(query(NATIVE_WINDOW_WIDTH), 16);
}

TEST_F(NativeWindow, GivesAndroidsErrors) {
    EXPECT_EQ(dequeue(), -ENODEV);
    ASSERT_EQ(perform(NATIVE_WINDOW_API_CONNECT, NATIVE_WINDOW_API_EGL), 0);
    EXPECT_EQ(perform(NATIVE_WINDOW_API_CONNECT, NATIVE_WINDOW_API_CPU), -EINVAL);
    EXPECT_EQ(perform(NATIVE_WINDOW_SET_BUFFER_COUNT, std::size_t{65}), -EINVAL);
    EXPECT_EQ(perform(NATIVE_WINDOW_SET_BUFFERS_DIMENSIONS, 0, 3), -EINVAL);
    EXPECT_EQ(perform(NATIVE_WINDOW_UNLOCK_AND_POST), -ENOSYS);
    EXPECT_EQ(perform(1000), -ENOENT);
    perform(NATIVE_WINDOW_SET_BUFFERS_FORMAT, 999);
    EXPECT_EQ(dequeue(), -EINVAL);
    perform(NATIVE_WINDOW_SET_BUFFERS_FORMAT, 0);
    ASSERT_EQ(dequeue(), 0);
    EXPECT_EQ(window->cancelBuffer(window, buffer, -1), 0);
    EXPECT_EQ(window->queueBuffer(window, buffer, -1), -EINVAL);

    window->common.incRef(&window->common);
    consumer.reset();
    EXPECT_EQ(dequeue(), -ENODEV);
    window->common.decRef(&window->common);
}

TEST_F(NativeWindow, HasSixtyFourSlots) {
    perform(NATIVE_WINDOW_API_CONNECT, NATIVE_WINDOW_API_CAMERA);
    ASSERT_EQ(perform(NATIVE_WINDOW_SET_BUFFER_COUNT, std::size_t{64}), 0);
    std::set<const ANativeWindowBuffer*> distinct;
    while (dequeue() == 0) distinct.insert(buffer);
    EXPECT_EQ(distinct.size(), 64);
}

TEST_F(NativeWindow, WakesAProducerThatWaitsForABuffer) {
    perform(NATIVE_WINDOW_SET_BUFFER_COUNT, std::size_t{2});
    const std::jthread producer([&] {
        for (const Pixel colour : {kRed, kGreen, kBlue, kWhite}) post(window, colour);
    });
    for (const Pixel colour : {kRed, kGreen, kBlue, kWhite}) {
        wait_until(
            [&] { return colour == kWhite || query(NATIVE_WINDOW_CONSUMER_RUNNING_BEHIND) == 1; });
        const window::Frame frame = acquire();
        EXPECT_EQ(pixel_of(*frame.buffer, 15, 7), colour);
        EXPECT_EQ(consumer->release(frame.buffer, -1), 0);
    }
}

TEST_F(NativeWindow, GrowsADirtyAreaByWhatTheBufferHasMissed) {
    const auto lock_and_post = [&](Rect dirty) {
        ANativeWindow_Buffer locked{};
        EXPECT_EQ(perform(NATIVE_WINDOW_LOCK, &locked, &dirty), 0);
        perform(NATIVE_WINDOW_UNLOCK_AND_POST);
        return dirty;
    };
    EXPECT_EQ(lock_and_post({0, 0, 1, 1}), (Rect{0, 0, 16, 8}));
    const window::Frame first = acquire();
    EXPECT_EQ(lock_and_post({2, 2, 3, 3}), (Rect{0, 0, 16, 8}));
    consumer->release(first.buffer, -1);
    EXPECT_EQ(lock_and_post({4, 1, 5, 2}), (Rect{2, 1, 5, 3}));
    EXPECT_EQ(query(NATIVE_WINDOW_BUFFER_AGE), 2);
}

}  // namespace
}  // namespace goldpipe::test
