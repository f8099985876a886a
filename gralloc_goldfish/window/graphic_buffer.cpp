#include "gralloc_goldfish/window/graphic_buffer.h"

#include "gralloc_goldfish/hardware/gralloc.h"
#include "gralloc_goldfish/window/counted.h"
#include "transport/pipe/socket.h"

namespace goldpipe::android {
namespace {

class OwnedBuffer : public Counted<ANativeWindowBuffer, ANDROID_NATIVE_BUFFER_MAGIC> {
public:
    explicit OwnedBuffer(std::shared_ptr<const native_handle_t> owned) : owned_(std::move(owned)) {
        handle = owned_.get();
        const wire::BufferShape shape = describe(handle).shape;
        width = shape.extent.width;
        height = shape.extent.height;
        stride = BufferLayout::of(shape.format, shape.extent).value().stride();
        format = static_cast<int>(shape.format);
        usage = shape.usage;
        usage_deprecated = static_cast<int>(shape.usage);
        layerCount = 1;
    }

private:
    const std::shared_ptr<const native_handle_t> owned_;
};

}  // namespace

GraphicBuffer allocate_buffer(const wire::BufferShape& shape) {
    const auto device = open_device<alloc_device_t>(gralloc().common, GRALLOC_HARDWARE_GPU0);
    buffer_handle_t handle = nullptr;
    int stride = 0;
    check(device->alloc(device.get(), shape.extent.width, shape.extent.height,
                        static_cast<int>(shape.format), static_cast<int>(shape.usage), &handle,
                        &stride));
    const auto free = [device](buffer_handle_t owned) { device->free(device.get(), owned); };
    return retain(new OwnedBuffer({handle, free}));
}

bool is_lost(const ANativeWindowBuffer& buffer) {
    return buffer.handle != nullptr && has_hung_up(parts_of(buffer.handle).front());
}

GraphicBuffer import_buffer(Descriptor descriptor, std::span<const int> integers) {
    struct Parts {
        Descriptor descriptor;
        std::vector<int> words;
    };
    const auto parts = std::make_shared<Parts>(Parts{std::move(descriptor)});
    parts->words = {sizeof(native_handle_t), 1, static_cast<int>(integers.size()),
                    parts->descriptor.get()};
    parts->words.insert(parts->words.end(), integers.begin(), integers.end());
    const auto* const handle = reinterpret_cast<buffer_handle_t>(parts->words.data());
    check(gralloc().registerBuffer(&gralloc(), handle));
    const auto unregister = [parts](buffer_handle_t owned) {
        gralloc().unregisterBuffer(&gralloc(), owned);
    };
    return retain(new OwnedBuffer({handle, unregister}));
}

}  // namespace goldpipe::android
