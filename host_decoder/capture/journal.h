// Sends a capture of all of a guest's streams to a recorder. Each command is in the recorder's ring
// before the driver sees it, so the one that crashes a renderer is in the file.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>

#include "transport/wire/capture_records.h"
#include "transport/wire/writer.h"

namespace goldpipe::host {

/// Safe across threads. If the recorder leaves, it goes quiet.
class Journal {
public:
    /// Before any stream opens.
    void start(Descriptor recorder);
    [[nodiscard]] bool is_on() const { return is_on_; }

    void add(std::uint32_t stream, wire::Record record, const auto&... fields) {
        write(stream, [&](wire::Writer& writer) {
            writer.message(static_cast<std::uint32_t>(record), fields...);
        });
    }
    void add_command(std::uint32_t stream, std::uint32_t opcode, std::span<const std::byte> body);
    void add_frame(std::uint32_t stream);
    void finish();

private:
    template <typename Work>
    void write(std::uint32_t stream, Work work) {
        if (!is_on_) return;
        const std::lock_guard lock(mutex_);
        try {
            if (!is_on_) return;
            if (std::exchange(stream_, stream) != stream)
                writer_->message(static_cast<std::uint32_t>(wire::Record::kStream), stream);
            work(*writer_);
            writer_->flush();
        } catch (const std::runtime_error&) {
            is_on_ = false;
        }
    }

    std::atomic<bool> is_on_ = false;
    std::mutex mutex_;
    Descriptor socket_;
    std::unique_ptr<Pipe> pipe_;
    std::optional<wire::Writer> writer_;
    std::uint32_t stream_ = 0;
    std::int64_t start_ = 0;
};

}  // namespace goldpipe::host
