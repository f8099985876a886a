// The commands of a virtio-gpu device (virtio 1.2, section 5.7), with one scanout.
#pragma once

#include "host_decoder/virtio/flips.h"
#include "host_decoder/virtio/resources.h"

namespace goldpipe::host::virtio {

class Gpu {
public:
    static constexpr std::array<std::uint32_t, 3> kCapsets{
        VIRTIO_GPU_CAPSET_VIRGL, VIRTIO_GPU_CAPSET_VIRGL2, goldpipe::virtio::kPipeCapset};

    Gpu(Renderer& renderer, Ledger::Objects& ledger);

    /// Takes over from the device that has left the ledger as it is.
    void inherit(const std::shared_ptr<const GuestMemory>& memory);

    /// Answers it now or later. One that is faulty is logged, and answered with an error.
    void execute(Command command, const std::shared_ptr<const GuestMemory>& memory);

    /// The same for one from the cursor's queue, which has no answers.
    void steer_cursor(Command command);

    /// A descriptor that is readable when tend() has something to do.
    [[nodiscard]] int news() const { return resources_.rings.news(); }
    /// Whether tend() is to be called again soon, news or none.
    bool is_busy() { return !flips_.is_empty() || is_virgl_busy(); }
    void tend(bool has_news);
    /// Answers all that is waiting, because the queue is about to stop.
    void stop();
    Rings& rings() { return resources_.rings; }
    /// Blanks the screen too, since the guest has reset the device and this is about to go.
    void note_reset();

private:
    bool is_virgl_busy() {
        return resources_.running_virgl() != nullptr && resources_.running_virgl()->is_busy();
    }
    /// False if the command has been answered, or is being kept.
    bool perform(Command& command, const std::shared_ptr<const GuestMemory>& memory);
    bool submit(Command& command);
    void describe(Command& command);
    void attach_backing(const Command& command, Backing backing);
    void set_scanout(const virtio_gpu_set_scanout& request);
    void flush(const virtio_gpu_resource_flush& request);

    void set_cursor(std::uint32_t id);
    Scanout::Source source_of(std::uint32_t id);

    Renderer& renderer_;
    Screen& screen_;
    Heritage heritage_;
    Scanout scanout_;
    Resources resources_;
    Flips flips_;
    std::weak_ptr<RingMemory> input_ring_;
    std::uint32_t shown_ = 0;  ///< A resource, or none.
    Rect view_;
    bool is_new_view_ = false;
};

}  // namespace goldpipe::host::virtio
