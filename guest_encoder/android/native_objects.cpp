#include "guest_encoder/android/native_objects.h"

#include <fcntl.h>

#include <algorithm>
#include <array>
#include <string_view>

#include "gralloc_goldfish/gbm/abi.h"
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

template <typename T>
auto native_part_of(const void* address) {
    T object{};
    const bool is_ours =
        try_to_read(address, &object, sizeof(object)) && is_gbm_device(object.abi.device);
    return is_ours ? object.native : nullptr;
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

bool is_gbm_device(const void* address) {
    gbm_device device{};
    std::array<char, std::string_view(gbm::kName).size() + 1> name{};
    return try_to_read(address, &device, sizeof(device)) &&
           try_to_read(device.name, name.data(), name.size()) &&
           std::equal(name.begin(), name.end(), gbm::kName);
}

std::shared_ptr<ANativeWindow> window_of_gbm_surface(std::uintptr_t address) {
    return object_at<ANativeWindow>(
        native_part_of<gbm::NativeSurface>(reinterpret_cast<void*>(address)),
        ANDROID_NATIVE_WINDOW_MAGIC);
}

std::shared_ptr<ANativeWindowBuffer> buffer_of_gbm_bo(const void* address) {
    return buffer_at(native_part_of<gbm::NativeBuffer>(address));
}

}  // namespace goldpipe::guest::android
