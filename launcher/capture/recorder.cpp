#include "launcher/capture/recorder.h"

#include <sys/socket.h>

#include "launcher/capture/file_writer.h"
#include "launcher/files/output_file.h"
#include "transport/pipe/errors.h"
#include "transport/pipe/socket.h"
#include "transport/system/log.h"

namespace goldpipe::launcher {
namespace {

constexpr std::chrono::milliseconds kBetweenFlushes{100};
constexpr std::chrono::seconds kTimeToFinish{2};
/// It sleeps until there is this much, so that the renderer need not wake it for each command.
constexpr std::size_t kBatch = std::size_t{256} << 10;

void record(const Descriptor& socket, CaptureWriter& writer) {
    const std::unique_ptr<Pipe> pipe = wire::admit_guest(socket, {}).pipe;
    set_timeout(socket, kBetweenFlushes);

    Clock::time_point next_flush = Clock::now() + kBetweenFlushes;
    for (bool is_over = false; !is_over;) {
        try {
            pipe->readable(kBatch);
        } catch (const PipeClosed&) {
            is_over = has_hung_up(socket);
        }
        const std::span<const std::byte> records = pipe->readable(0);
        writer.write(records);
        pipe->consume(records.size());
        if (!is_over && Clock::now() < next_flush) continue;
        writer.flush();
        next_flush = Clock::now() + kBetweenFlushes;
    }
}

}  // namespace

Recorder::Recorder(const std::string& path, const CaptureInfo& info, RendererLink& renderer) {
    OutputFile file(path);
    socket_ = renderer.attach(host::Request::Kind::kRecord);
    child_.emplace(std::vector{file.descriptor(), socket_.get()}, [&] {
        try {
            // From here on it is written in place, so that a run which is killed leaves a capture.
            file.write(encode_preamble(info));
            CaptureWriter writer(file.commit());
            record(socket_, writer);
        } catch (const std::system_error& error) {
            log_line("the recording stops here: cannot write '" + path +
                     "': " + error.code().message());
            wire::refuse_guest(socket_, "it cannot write");
            ::shutdown(socket_.get(), SHUT_RDWR);
        }
    });
    renderer.status();  // It has then begun.
}

void Recorder::note_end(pid_t child, ExitStatus status) {
    if (child != child_->pid) return;
    child_->pid = 0;
    socket_ = {};
    if (WIFSIGNALED(status.wait_status())) log_line("the recorder " + status.describe());
}

void Recorder::finish() {
    if (pid() == 0) return;
    ::shutdown(socket_.get(), SHUT_RD);  // A renderer that has been stopped does not hang up.
    if (const auto status = reap(pid(), Clock::now() + kTimeToFinish))
        return note_end(pid(), *status);
    log_line("the recording is incomplete: its file takes no more");
}

}  // namespace goldpipe::launcher
