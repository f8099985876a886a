#include "transport/guest/trace.h"

#include <cerrno>
#include <cstdlib>

#include "transport/guest/per_process.h"
#include "transport/guest/route.h"

namespace goldpipe::guest::trace {
namespace {

using wire::TraceEvent;

/// What to add to this clock to get the host's: the middle of all that several readings allow, or
/// nothing if they allow that, since it is then most likely the same clock.
std::int64_t offset_to_host(Stream& stream) {
    constexpr int kReadings = 8;
    std::int64_t least = INT64_MIN;
    std::int64_t most = INT64_MAX;
    for (int i = 0; i < kReadings; ++i) {
        const std::int64_t before = TraceEvent::now();
        const std::int64_t hosts = message::ReadClock(stream);
        least = std::max(least, hosts - TraceEvent::now());
        most = std::min(most, hosts - before);
    }
    return least <= 0 && 0 <= most ? 0 : least + (most - least) / 2;
}

class Reporter {
public:
    void report(TraceEvent event) {
        const std::lock_guard lock(mutex_);
        if (!stream_ || stream_->is_lost()) connect();
        event.process = ::getpid();
        event.thread = ::gettid();
        event.start += offset_;
        event.end += offset_;
        message::Trace(*stream_, event);
        stream_->flush();
    }

    void close() {
        const std::lock_guard lock(mutex_);
        stream_.reset();
    }

private:
    void connect() {
        stream_ = guest::connect()->open(client::Traffic::kEvents);
        offset_ = offset_to_host(*stream_);
        TraceEvent naming{.process = static_cast<std::uint32_t>(::getpid())};
        std::string_view(program_invocation_short_name)
            .copy(naming.name.data(), naming.name.size());
        message::Trace(*stream_, naming);
    }

    std::mutex mutex_;
    std::shared_ptr<Stream> stream_;
    std::int64_t offset_ = 0;
};

}  // namespace

const bool is_on = ::secure_getenv(wire::kTraceVariable) != nullptr;
thread_local constinit const char* current_call = nullptr;

void rest() {
    per_process<Reporter>().close();
}

void note(Kind kind, std::int64_t start, std::string_view name) noexcept {
    const Uncancellable uncancellable;
    TraceEvent event{.kind = kind, .start = start, .end = TraceEvent::now()};
    name.copy(event.name.data(), event.name.size());
    try {
        if (std::uncaught_exceptions() == 0) per_process<Reporter>().report(event);
    } catch (const std::exception&) {
        // The program's own streams will tell it that the host has gone.
    }
}

}  // namespace goldpipe::guest::trace
