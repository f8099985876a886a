// The pixels behind a gralloc handle.
#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <vector>

#include "host_decoder/buffers/yuv.h"
#include "host_decoder/gl/call.h"
#include "transport/system/mapping.h"
#include "transport/wire/screen_messages.h"

namespace goldpipe::host {

/// What one thread needs to work on colour buffers.
struct BufferTools {
    Workbench& bench;
    YuvConverter& yuv;
};

/// Whatever takes a bench leaves its context current. Areas must lie inside the buffer.
class ColourBuffer {
public:
    /// It counts in `lent_writes` when the host changes a picture that it has lent. Throws
    /// ProtocolError for a shape that has no layout.
    ColourBuffer(const wire::BufferShape& buffer_shape, Quota& memory,
                 std::atomic<std::uint64_t>& lent_writes);

    /// Gives it memory, unless it has some. The calls below need that. Throws EglError.
    void allocate(const Display& display, BufferTools tools);
    [[nodiscard]] bool is_allocated() const { return is_allocated_; }

    /// Null for a blob.
    [[nodiscard]] const std::shared_ptr<Picture>& picture() const { return picture_; }
    /// The same, for a guest's GL, which may change the pixels at any time from now on.
    std::shared_ptr<Picture> lend_picture();
    /// The host has drawn into the picture.
    void note_drawing();

    /// Gives the latest revision. Unless that is the `known` one, the area's rows are in the memory
    /// that `room(size)` gave. It waits for the GPU.
    wire::Revision read(Workbench& bench, const Rect& area, wire::Revision known,
                        const std::function<std::span<std::byte>(std::size_t)>& room);
    void write(BufferTools tools, const Rect& area, GuestBytes rows);
    void set_encoding(BufferTools tools, wire::YuvEncoding encoding);

    const wire::BufferShape shape;
    const BufferLayout layout;
    /// What the picture holds. RGBX is kept as RGBA where only the composer will sample it.
    const PixelFormat stored_as;

private:
    [[nodiscard]] bool is_rgb() const { return picture_ && !layout.is_yuv(); }
    void convert(BufferTools tools, const Rect& area);
    void announce_write() const {
        if (is_lent_) ++lent_writes_;
    }
    /// Whether that changed any.
    bool store_bytes(const Rect& area, const void* rows);

    Quota& memory_;
    std::atomic<std::uint64_t>& lent_writes_;
    SharedCharge charge_;  ///< The picture has it too, and so have the textures that show it.
    std::mutex mutex_;
    std::atomic<bool> is_allocated_ = false;
    std::shared_ptr<Picture> picture_;
    bool is_lent_ = false;
    /// For YUV and blobs, the contents. For RGB, nothing until the picture has been lent; then what
    /// the CPU last saw, by which a read tells whether GL has drawn since.
    std::optional<Mapping> bytes_;
    std::uint64_t revision_ = 0;
    wire::YuvEncoding encoding_;
};

}  // namespace goldpipe::host
