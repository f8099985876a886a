#include "host_decoder/window/kms_viewer.h"

#include <fcntl.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include "transport/client/channel.h"
#include "transport/pipe/virtio_gpu_pipe.h"
#include "transport/system/quiet_thread.h"
#include "transport/system/random.h"

namespace goldpipe::host {
namespace {

constexpr int kCardCount = 16;

template <typename T>
std::shared_ptr<T> owned(T* object, void (*free)(T*)) {
    if (object == nullptr) throw_errno("the display");
    return {object, free};
}

/// Passes on the input of the host's window, from a thread of its own.
class BorrowedInput {
    client::Channel channel_{client::Destination::of_host().dial(
        client::Traffic::kEvents, random_bytes<sizeof(wire::ProcessKey)>())};

public:
    explicit BorrowedInput(Screen& screen) {
        message::StreamInput(channel_);
        channel_.flush();
        thread_ = start_quiet_thread([this, &screen] {
            try {
                while (true) screen.deliver(feed::StreamInput(channel_).event);
            } catch (const std::exception&) {
                // One of the two ends has hung up.
            }
        });
    }
    BorrowedInput(const BorrowedInput&) = delete;
    BorrowedInput& operator=(const BorrowedInput&) = delete;
    ~BorrowedInput() {
        channel_.hang_up();
        thread_.join();
    }

    const bool has_window = message::DescribeScreen(channel_).has_window != 0;

private:
    std::thread thread_;
};

class KmsViewer final : public Viewer {
public:
    KmsViewer(Screen& screen, Descriptor card) : screen_(screen), card_(std::move(card)) {
        const auto resources = owned(drmModeGetResources(card_.get()), drmModeFreeResources);
        if (resources->count_crtcs == 0 || resources->count_connectors == 0)
            throw std::runtime_error("the GPU has no display");
        crtc_ = resources->crtcs[0];
        connector_ = resources->connectors[0];
        const auto connector =
            owned(drmModeGetConnector(card_.get(), connector_), drmModeFreeConnector);
        if (connector->count_modes == 0) throw std::runtime_error("the display has no mode");
        mode_ = connector->modes[0];  // The preferred one.
        extent_ = {mode_.hdisplay, mode_.vdisplay};

        drm_mode_create_dumb buffer{.height = mode_.vdisplay, .width = mode_.hdisplay, .bpp = 32};
        if (drmIoctl(card_.get(), DRM_IOCTL_MODE_CREATE_DUMB, &buffer) != 0)
            throw_errno("the display");
        drm_mode_map_dumb place{.handle = buffer.handle};
        if (drmIoctl(card_.get(), DRM_IOCTL_MODE_MAP_DUMB, &place) != 0 ||
            drmModeAddFB(card_.get(), buffer.width, buffer.height, 24, 32, buffer.pitch,
                         buffer.handle, &framebuffer_) != 0) {
            throw_errno("the display");
        }
        pitch_ = buffer.pitch / 4;
        pixels_.emplace(buffer.size).share(0, buffer.size, card_, place.offset);
        screen.set_mode(
            {extent_, std::uint32_t{std::nano::den} / std::clamp(mode_.vrefresh, 1U, 1000U)});
        try {
            input_.emplace(screen);
        } catch (const std::runtime_error&) {
            // The device is not goldpipe's, and its window is somebody else's business.
        }
    }

    void announce_frame(Workbench& bench) override {
        const std::lock_guard lock(mutex_);
        const std::shared_ptr<Picture> frame = screen_.frame();
        const bool is_on = frame && frame->extent == extent_;
        if (is_on) {
            Job job(bench.enter());
            frame->read(job, pixels_->bytes().data(), pitch_);
        }
        if (std::exchange(is_on_, is_on) == is_on) {
            if (is_on) drmModeDirtyFB(card_.get(), framebuffer_, nullptr, 0);
        } else if (is_on) {
            drmModeSetCrtc(card_.get(), crtc_, framebuffer_, 0, 0, &connector_, 1, &mode_);
        } else {
            drmModeSetCrtc(card_.get(), crtc_, 0, 0, 0, nullptr, 0, nullptr);
        }
    }

    [[nodiscard]] bool is_seen() const override { return !input_ || input_->has_window; }

private:
    Screen& screen_;
    const Descriptor card_;  ///< Closing it frees the rest.
    std::uint32_t crtc_ = 0;
    std::uint32_t connector_ = 0;
    std::uint32_t framebuffer_ = 0;
    drmModeModeInfo mode_{};
    Extent extent_;
    int pitch_ = 0;
    std::optional<Mapping> pixels_;
    std::optional<BorrowedInput> input_;
    std::mutex mutex_;
    bool is_on_ = false;
};

}  // namespace

std::unique_ptr<Viewer> open_kms_viewer(Screen& screen) {
    for (int number = 0; number < kCardCount; ++number) {
        Descriptor card(
            ::open(("/dev/dri/card" + std::to_string(number)).c_str(), O_RDWR | O_CLOEXEC));
        if (card && virtio::is_virtio_gpu(card.get()) && drmIsMaster(card.get()))
            return std::make_unique<KmsViewer>(screen, std::move(card));
    }
    return nullptr;
}

}  // namespace goldpipe::host
