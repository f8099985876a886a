#include "guest_encoder/android/native_objects.h"

#include <fcntl.h>

#include <array>

#include "gralloc_goldfish/window/counted.h"
#include "transport/system/descriptor.h"

namespace goldpipe::guest::android {
namespace {

template <typename T>
std::shared_ptr<T> object_at(void* address, int magic) {
    std::array<int, 2> start{};
    const bool is_one = try_to_read(address, start.data(), sizeof(start)) &&
                        start == std::array<int, 2>{magic, sizeof(T)};
    return is_one ? goldpipe::android::retain(static_cast<T*>(address)) : nullptr;
}

}  // namespace

bool try_to_read(const void* address, void* destination, std::size_t size) {
    // The kernel does the reading, and reports a bad address as an error.
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0) throw_errno("pipe");
    const Descriptor reader(ends[0]);
    const Descriptor writer(ends[1]);
    return address != nullptr && std::cmp_equal(::write(writer.get(), address, size), size) &&
           std::cmp_equal(::read(reader.get(), destination, size), size);
}

std::shared_ptr<ANativeWindow> window_at(std::uintptr_t address) {
    return object_at<ANativeWindow>(reinterpret_cast<void*>(address), ANDROID_NATIVE_WINDOW_MAGIC);
}

std::shared_ptr<ANativeWindowBuffer> buffer_at(void* address) {
    return object_at<ANativeWindowBuffer>(address, ANDROID_NATIVE_BUFFER_MAGIC);
}

}  // namespace goldpipe::guest::android
