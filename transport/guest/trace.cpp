#include "transport/guest/trace.h"

#include <cerrno>

#include "transport/guest/per_process.h"
#include "transport/guest/stream_pool.h"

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
        stream.send(Op::kReadClock);
        stream.flush();
        const auto hosts = stream.receive().read<std::int64_t>();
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
        stream_->send(Op::kTrace, event);
        stream_->flush();
    }

private:
    void connect() {
        stream_ = StreamPool::instance().connect(Use::kEvents);
        offset_ = offset_to_host(*stream_);
        TraceEvent naming{.process = static_cast<std::uint32_t>(::getpid())};
        std::string_view(program_invocation_short_name)
            .copy(naming.name.data(), naming.name.size());
        stream_->send(Op::kTrace, naming);
    }

    std::mutex mutex_;
    std::shared_ptr<Stream> stream_;
    std::int64_t offset_ = 0;
};

}  // namespace

void note(Kind kind, std::int64_t start, std::string_view name) noexcept {
    TraceEvent event{.kind = kind, .start = start, .end = TraceEvent::now()};
    name.copy(event.name.data(), event.name.size());
    try {
        if (std::uncaught_exceptions() == 0) per_process<Reporter>().report(event);
    } catch (const std::exception&) {
        // The program's own streams will tell it that the host has gone.
    }
}

}  // namespace goldpipe::guest::trace
