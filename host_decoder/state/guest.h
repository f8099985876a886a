// What all of a guest's processes share.
#pragma once

#include "host_decoder/buffers/buffer_store.h"
#include "host_decoder/capture/event_log.h"
#include "host_decoder/capture/journal.h"
#include "host_decoder/egl/device_choice.h"
#include "host_decoder/egl/withheld.h"
#include "host_decoder/limits/transit.h"
#include "host_decoder/screen/screen.h"
#include "host_decoder/state/process.h"

namespace goldpipe::host {

struct Guest {
    /// Throws std::runtime_error if the host's EGL does not start, or the display is too large.
    Guest(const Settings& settings, Screen::OpenViewer open_viewer)
        : quotas(settings.limits),
          transit(settings.limits),
          own_display(open_display({settings.device, settings.is_software != 0})),
          screen(display, settings, std::move(open_viewer)),
          events(settings.is_traced != 0) {
        if (!charge_display(settings.display))
            throw std::runtime_error("the display is too large: " + quotas.gpu_memory.complaint);
    }

    /// The display stays as it is if there is no room. Throws ProtocolError if it is out of range.
    void set_display(const DisplayMode& mode) {
        if (!mode.is_valid() || charge_display(mode)) screen.set_mode(mode);
    }

    /// The same one for as long as any stream holds it.
    std::shared_ptr<Process> process_for(const wire::ProcessKey& key) {
        const std::lock_guard lock(mutex_);
        std::erase_if(processes_, [](const auto& entry) { return entry.second.expired(); });
        std::shared_ptr<Process> process = processes_[key].lock();
        if (!process)
            processes_[key] = process = std::make_shared<Process>(*this, key, display, quotas);
        return process;
    }

    Quotas quotas;
    Transit transit;
    RegionTable regions{quotas};
    const std::unique_ptr<const Display> own_display;
    const Display& display = *own_display;
    Withheld withheld{display};
    BufferStore buffers{quotas};
    Screen screen;
    Journal journal;
    EventLog events;
    /// Serves a stream that has come through another. One that `is_carried` has its bytes pass
    /// through that other, and so ends when it does. It is unset where there are no threads.
    std::function<void(Descriptor, bool is_carried)> adopt_stream;
    /// The process as which a GPU device shows its scanout.
    const wire::ProcessKey scanout_key = random_bytes<sizeof(wire::ProcessKey)>();

private:
    /// It has three pictures, and a screenshot is a fourth. The fixed overhead has room for those
    /// of 1920x1200.
    bool charge_display(const DisplayMode& mode) {
        constexpr std::uint64_t kFreePixels = 1920 * 1200;
        const std::uint64_t pixels = std::uint64_t{1} * mode.extent.width * mode.extent.height;
        const std::uint64_t bytes = 16 * (pixels - std::min(pixels, kFreePixels));
        const std::lock_guard lock(mutex_);
        if (!display_charge_.try_grow(bytes - std::min(bytes, display_charge_.amount())))
            return false;
        display_charge_.resize(bytes);
        return true;
    }

    std::mutex mutex_;
    Charge display_charge_{quotas.gpu_memory};
    std::map<wire::ProcessKey, std::weak_ptr<Process>> processes_;
};

}  // namespace goldpipe::host
