// fb0, which shows one buffer at a time over the whole display.

#include "gralloc_goldfish/gralloc/devices.h"
#include "gralloc_goldfish/gralloc/registry.h"
#include "gralloc_goldfish/hardware/scanout.h"

namespace goldpipe::android {
namespace {

class Framebuffer : public framebuffer_device_t {
public:
    explicit Framebuffer(const hw_module_t& module) : framebuffer_device_t{} {
        const wire::ScreenInfo& info = scanout_.info();
        common = device_header<Framebuffer, framebuffer_device_t>(module, 0);
        width = stride = info.extent.width;
        height = info.extent.height;
        format = HAL_PIXEL_FORMAT_RGBA_8888;
        xdpi = ydpi = info.dpi;
        fps = 1e9f / info.refresh_nanoseconds;
        maxSwapInterval = 1;
        numFramebuffers = 2;

        setSwapInterval = [](framebuffer_device_t* device, int interval) {
            return enter(device, [&](Framebuffer& self) {
                require(interval == 0 || interval == 1);
                self.is_paced_ = interval == 1;
            });
        };
        post = [](framebuffer_device_t* device, buffer_handle_t handle) {
            return enter(device, [&](Framebuffer& self) { self.show(handle); });
        };
        enableScreen = [](framebuffer_device_t* device, int enable) {
            return enter(device, [&](Framebuffer& self) { self.scanout_.set_blank(enable == 0); });
        };
    }

private:
    template <typename Work>
    static int enter(framebuffer_device_t* device, Work work) {
        auto& self = static_cast<Framebuffer&>(*device);
        const std::lock_guard lock(self.mutex_);
        return status_of([&] { work(self); });
    }

    /// This interface has no fences. The buffer that was posted before is free when it returns.
    void show(buffer_handle_t handle) {
        const std::shared_ptr<Buffer> buffer = Registry::instance().find(handle);
        const auto& [key, shape] = buffer->facts;
        require(shape.format != PixelFormat::kBlob);
        const wire::Layer layer{.buffer = key,
                                .source = Crop::of(Rect::of(shape.extent)),
                                .destination = Rect::of(scanout_.info().extent)};
        if (is_paced_) scanout_.wait_for_turn();
        scanout_.show({&layer, 1}, {}).wait();
    }

    std::mutex mutex_;
    Scanout scanout_;
    bool is_paced_ = true;
};

}  // namespace

hw_device_t* open_framebuffer(const hw_module_t& module) {
    return &(new Framebuffer(module))->common;
}

}  // namespace goldpipe::android
