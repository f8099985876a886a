#include "gralloc_goldfish/window/native_window.h"

#include <bit>
#include <climits>

#include "gralloc_goldfish/hardware/gralloc.h"
#include "transport/guest/trace.h"

namespace goldpipe::android {
namespace {

constexpr float kDpi = 96;
constexpr int kCpuUsage = GRALLOC_USAGE_SW_READ_OFTEN | GRALLOC_USAGE_SW_WRITE_OFTEN;

/// Both sides are positive, or both are zero for the default.
Extent read_size(std::va_list& arguments) {
    const Extent size{va_arg(arguments, int), va_arg(arguments, int)};
    require(size == Extent() || (size.width > 0 && size.height > 0));
    return size;
}

int read_between(std::va_list& arguments, int lowest, int highest) {
    const int value = va_arg(arguments, int);
    require(lowest <= value && value <= highest);
    return value;
}

/// Between y upwards and y downwards, in a buffer of `height`.
Rect flipped(const Rect& area, int height) {
    return Rect::at(area.left, std::int64_t{height} - area.bottom, area.width(), area.height());
}

}  // namespace

template <auto Method, typename... Arguments>
int NativeWindow::entry(ANativeWindow* window, Arguments... arguments) {
    return status_of([&] { (static_cast<NativeWindow&>(*window).*Method)(arguments...); });
}

int NativeWindow::perform_entry(ANativeWindow* window, int operation, ...) {
    std::va_list arguments;
    va_start(arguments, operation);
    const int status =
        status_of([&] { static_cast<NativeWindow&>(*window).on_perform(operation, arguments); });
    va_end(arguments);
    return status;
}

NativeWindow::NativeWindow(const Defaults& defaults, BufferQueue::Hooks hooks)
    : queue(std::move(hooks)), defaults_(defaults) {
    maxSwapInterval = 1;
    xdpi = ydpi = kDpi;
    dequeueBuffer = entry<&NativeWindow::on_dequeue>;
    queueBuffer = entry<&NativeWindow::on_queue>;
    cancelBuffer = entry<&NativeWindow::on_cancel>;
    perform = perform_entry;
    query = [](const ANativeWindow* window, int what, int* value) {
        return entry<&NativeWindow::on_query>(const_cast<ANativeWindow*>(window), what, value);
    };
    setSwapInterval = [](ANativeWindow* window, int interval) {
        return status_of(
            [&] { static_cast<NativeWindow&>(*window).queue.set_async(interval <= 0); });
    };

    dequeueBuffer_DEPRECATED = [](ANativeWindow* window, ANativeWindowBuffer** buffer) {
        int fence = -1;
        const int status = window->dequeueBuffer(window, buffer, &fence);
        return status != 0 ? status : status_of([&] { Fence(Descriptor(fence)).wait(); });
    };
    lockBuffer_DEPRECATED = [](ANativeWindow*, ANativeWindowBuffer*) { return 0; };
    queueBuffer_DEPRECATED = [](ANativeWindow* window, ANativeWindowBuffer* buffer) {
        return window->queueBuffer(window, buffer, -1);
    };
    cancelBuffer_DEPRECATED = [](ANativeWindow* window, ANativeWindowBuffer* buffer) {
        return window->cancelBuffer(window, buffer, -1);
    };
}

void NativeWindow::resize(Extent extent) {
    const std::lock_guard lock(mutex_);
    defaults_.shape.extent = extent;
}

Extent NativeWindow::extent() const {
    const std::lock_guard lock(mutex_);
    return defaults_.shape.extent;
}

wire::BufferShape NativeWindow::next_shape() const {
    wire::BufferShape shape = defaults_.shape;
    if (user_size_ != Extent()) shape.extent = user_size_;
    if (requests_.buffer_size != Extent()) shape.extent = requests_.buffer_size;
    if (requests_.format != 0 && !defaults_.is_format_fixed) {
        shape.format = PixelFormat{requests_.format};
    }
    shape.usage |= requests_.usage;
    return shape;
}

int NativeWindow::slot_of(const ANativeWindowBuffer* buffer) const {
    const auto found = dequeued_.find(buffer);
    require(found != dequeued_.end());
    return found->second;
}

void NativeWindow::on_dequeue(ANativeWindowBuffer** buffer, int* fence) {
    const guest::trace::Span span(guest::trace::Kind::kDequeue);
    require(buffer != nullptr && fence != nullptr);
    std::unique_lock lock(mutex_);
    const wire::BufferShape shape = next_shape();
    const Fence::Timeout timeout = timeout_;
    lock.unlock();
    const BufferQueue::Dequeued dequeued = queue.dequeue(shape, timeout);
    lock.lock();
    dequeued_[dequeued.buffer.get()] = dequeued.slot;
    age_ = dequeued.age;
    *buffer = dequeued.buffer.get();
    *fence = dequeued.fence.duplicate();
}

void NativeWindow::on_queue(ANativeWindowBuffer* buffer, int fence) {
    const Fence drawn{Descriptor(fence)};
    std::unique_lock lock(mutex_);
    const int slot = slot_of(buffer);
    const Rect whole = Rect::of(extent_of(*buffer));
    Presentation presentation = requests_.presentation;
    presentation.crop = presentation.crop & whole;
    presentation.damage = flipped(presentation.damage & whole, buffer->height);
    requests_.presentation.damage = kEverywhere;
    dequeued_.erase(buffer);
    lock.unlock();
    set_dataspace(buffer->handle, presentation.dataspace);
    queue.queue(slot, drawn, presentation);
}

void NativeWindow::on_cancel(ANativeWindowBuffer* buffer, int fence) {
    const Fence drawn{Descriptor(fence)};
    const std::lock_guard lock(mutex_);
    queue.cancel(slot_of(buffer), drawn);
    dequeued_.erase(buffer);
}

void NativeWindow::on_query(int what, int* value) const {
    require(value != nullptr);
    const BufferQueue::Summary summary = queue.summary();
    const std::lock_guard lock(mutex_);
    const Extent own = defaults_.shape.extent;
    const Extent preferred = user_size_ != Extent() ? user_size_ : own;
    *value = [&]() -> int {
        switch (what) {
        case NATIVE_WINDOW_WIDTH: return own.width;
        case NATIVE_WINDOW_HEIGHT: return own.height;
        case NATIVE_WINDOW_DEFAULT_WIDTH: return preferred.width;
        case NATIVE_WINDOW_DEFAULT_HEIGHT: return preferred.height;
        case kNextBufferWidth: return next_shape().extent.width;
        case kNextBufferHeight: return next_shape().extent.height;
        case NATIVE_WINDOW_FORMAT: return static_cast<int>(next_shape().format);
        case NATIVE_WINDOW_MIN_UNDEQUEUED_BUFFERS: return 1;
        case NATIVE_WINDOW_MAX_BUFFER_COUNT: return BufferQueue::kSlotCount;
        case NATIVE_WINDOW_QUEUES_TO_WINDOW_COMPOSER: return defaults_.is_composed;
        case NATIVE_WINDOW_CONCRETE_TYPE: return NATIVE_WINDOW_SURFACE;
        case NATIVE_WINDOW_CONSUMER_RUNNING_BEHIND: return summary.queued > 1;
        case NATIVE_WINDOW_CONSUMER_USAGE_BITS: return static_cast<int>(defaults_.shape.usage);
        case NATIVE_WINDOW_DATASPACE: return requests_.presentation.dataspace;
        case NATIVE_WINDOW_BUFFER_AGE: return age_;
        case NATIVE_WINDOW_LAYER_COUNT: return 1;
        case NATIVE_WINDOW_IS_VALID: return !summary.is_abandoned;
        case NATIVE_WINDOW_TRANSFORM_HINT:
        case NATIVE_WINDOW_DEFAULT_DATASPACE:
        case NATIVE_WINDOW_CONSUMER_IS_PROTECTED: return 0;
        default: throw Errno{EINVAL};
        }
    }();
}

void NativeWindow::on_perform(int operation, std::va_list& arguments) {
    switch (operation) {
    case NATIVE_WINDOW_API_CONNECT: return queue.connect(va_arg(arguments, int));
    case NATIVE_WINDOW_API_DISCONNECT: return disconnect(va_arg(arguments, int));
    case NATIVE_WINDOW_UNLOCK_AND_POST: return unlock_and_post();
    case NATIVE_WINDOW_LOCK: {
        auto* const pixels = va_arg(arguments, ANativeWindow_Buffer*);
        return lock_pixels(pixels, va_arg(arguments, android_native_rect_t*));
    }
    case NATIVE_WINDOW_SET_BUFFER_COUNT: {
        const std::size_t count = va_arg(arguments, std::size_t);
        require(count <= BufferQueue::kSlotCount);
        return queue.set_buffer_count(count != 0 ? count : BufferQueue::kDefaultBufferCount);
    }
    default: return set(operation, arguments);
    }
}

void NativeWindow::set(int operation, std::va_list& arguments) {
    const std::lock_guard lock(mutex_);
    Presentation& presentation = requests_.presentation;
    switch (operation) {
    case NATIVE_WINDOW_SET_USAGE: requests_.usage = va_arg(arguments, std::uint32_t); return;
    case NATIVE_WINDOW_SET_USAGE64: requests_.usage = va_arg(arguments, std::uint64_t); return;
    case NATIVE_WINDOW_SET_BUFFERS_DIMENSIONS: requests_.buffer_size = read_size(arguments); return;
    case NATIVE_WINDOW_SET_BUFFERS_USER_DIMENSIONS: user_size_ = read_size(arguments); return;
    case NATIVE_WINDOW_SET_BUFFERS_GEOMETRY:
        requests_.buffer_size = read_size(arguments);
        [[fallthrough]];
    case NATIVE_WINDOW_SET_BUFFERS_FORMAT:
        requests_.format = read_between(arguments, 0, INT_MAX);
        return;
    case NATIVE_WINDOW_SET_BUFFERS_DATASPACE:
        presentation.dataspace = va_arg(arguments, int);
        return;
    case NATIVE_WINDOW_SET_BUFFERS_TIMESTAMP:
        presentation.timestamp = va_arg(arguments, std::int64_t);
        return;
    case NATIVE_WINDOW_SET_BUFFERS_TRANSFORM:
        presentation.transform =
            static_cast<Transform>(read_between(arguments, 0, kTransformCount - 1));
        return;
    case NATIVE_WINDOW_SET_SCALING_MODE:
        presentation.scaling_mode =
            read_between(arguments, 0, NATIVE_WINDOW_SCALING_MODE_NO_SCALE_CROP);
        return;
    case NATIVE_WINDOW_SET_CROP: {
        const auto* const crop = va_arg(arguments, const android_native_rect_t*);
        presentation.crop = crop != nullptr ? std::bit_cast<Rect>(*crop) : Rect();
        return;
    }
    case NATIVE_WINDOW_SET_SURFACE_DAMAGE: {
        const auto* const rects = va_arg(arguments, const android_native_rect_t*);
        return set_damage(rects, va_arg(arguments, std::size_t));
    }
    case NATIVE_WINDOW_SET_DEQUEUE_TIMEOUT: {
        const std::chrono::nanoseconds timeout(va_arg(arguments, std::int64_t));
        timeout_ = timeout.count() >= 0 ? Fence::Timeout(timeout) : std::nullopt;
        return;
    }
    case NATIVE_WINDOW_GET_CONSUMER_USAGE64:
        *va_arg(arguments, std::uint64_t*) = defaults_.shape.usage;
        return;
    default: throw Errno{ENOENT};
    }
}

void NativeWindow::set_damage(const android_native_rect_t* rects, std::size_t count) {
    require(rects != nullptr || count == 0);
    Rect& damage = requests_.presentation.damage;
    damage = count == 0 ? kEverywhere : Rect();
    for (const auto& [left, top, right, bottom] : std::span(rects, count)) {
        damage = damage | Rect{left, bottom, right, top};
    }
}

void NativeWindow::disconnect(int api) {
    const std::lock_guard lock(mutex_);
    queue.disconnect(api);
    requests_ = {};
    dequeued_.clear();
    locked_ = nullptr;
}

/// Nothing is copied from the frame before. The `dirty` area grows by what the buffer has missed.
void NativeWindow::lock_pixels(ANativeWindow_Buffer* pixels, android_native_rect_t* dirty) {
    require(pixels != nullptr);
    std::unique_lock lock(mutex_);
    require(locked_ == nullptr, ENOSYS);
    if (queue.summary().api != NATIVE_WINDOW_API_CPU) queue.connect(NATIVE_WINDOW_API_CPU);
    requests_.usage |= kCpuUsage;
    lock.unlock();
    ANativeWindowBuffer* buffer = nullptr;
    int fence = -1;
    on_dequeue(&buffer, &fence);
    lock.lock();

    const Rect whole = Rect::of(extent_of(*buffer));
    Rect damage = dirty != nullptr ? std::bit_cast<Rect>(*dirty) & whole : whole;
    if (damage.is_empty()) damage = whole;
    const Rect stale = posts_.add(damage, age_) & whole;
    *pixels = {buffer->width, buffer->height, buffer->stride, buffer->format};
    const int status =
        gralloc().lockAsync(&gralloc(), buffer->handle, kCpuUsage, stale.left, stale.top,
                            stale.width(), stale.height(), &pixels->bits, fence);
    if (status != 0) {
        posts_.forget();
        lock.unlock();
        on_cancel(buffer, -1);
        check(status);
    }
    if (dirty != nullptr) *dirty = std::bit_cast<android_native_rect_t>(stale);
    requests_.presentation.damage = flipped(damage, buffer->height);
    locked_ = buffer;
}

void NativeWindow::unlock_and_post() {
    std::unique_lock lock(mutex_);
    ANativeWindowBuffer* const buffer = std::exchange(locked_, nullptr);
    require(buffer != nullptr, ENOSYS);
    lock.unlock();
    int fence = -1;
    check(gralloc().unlockAsync(&gralloc(), buffer->handle, &fence));
    on_queue(buffer, fence);
}

}  // namespace goldpipe::android
