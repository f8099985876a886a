#include "transport/guest/stream.h"

#include "transport/guest/connection.h"
#include "transport/guest/trace.h"
#include "transport/pipe/socket.h"

namespace goldpipe::guest {

Stream::Progress& Stream::progress_on(wire::TimelineId timeline) {
    const auto index = static_cast<std::size_t>(timeline);
    if (index >= progress_.size()) progress_.resize(index + 1);
    return progress_[index];
}

Point Stream::send_mark(Timeline& timeline) {
    if (timeline.home != connection.timelines) return {};
    Progress& progress = progress_on(timeline.id);
    const std::uint64_t seen = progress.changes;
    Point point = timeline.advance(holds_, progress.changes);
    if (progress.changes != seen) progress.ticket = point.ticket;  // It had missed no other.
    knows(Op::kMarkPoint) ? message::MarkPoint(*this, point.timeline, point.ticket)
                          : message::Mark(*this, point.ticket);
    return point;
}

Point Stream::mark(Timeline& timeline) {
    Point point = send_mark(timeline);
    flush();
    return point;
}

void Stream::mark_all(std::initializer_list<Timeline*> timelines) {
    for (Timeline* const timeline : timelines) {
        if (timeline != nullptr) send_mark(*timeline);
    }
    flush();
}

void Stream::await(const Timeline& timeline) {
    if (timeline.home != connection.timelines) return;
    const std::uint64_t changes = timeline.changes();
    if (progress_on(timeline.id).changes == changes) return;
    for (const Point& point : timeline.latest_points()) await(point);
    progress_on(timeline.id).changes = changes;
}

void Stream::await(const Point& point) {
    Progress& progress = progress_on(point.timeline);
    if (point.ticket <= progress.ticket) return;
    progress.ticket = point.ticket;
    holds_.add(point.holds);
    knows(Op::kAwaitPoint) ? message::AwaitPoint(*this, point.timeline, point.ticket)
                           : message::Await(*this, point.ticket);
}

Fence Stream::fence_after() {
    Fence fence;
    try {
        message::Signal(*this, connection.fences.add_signal(fence));
    } catch (const std::system_error&) {
        // There is no stream or descriptor for the signal. Waiting does as well, if it can end.
        if (!holds_.is_empty() || !knows(Op::kSettle)) throw;
        message::Settle(*this);
        return {};
    }
    flush();
    return fence;
}

void Stream::hold_until(const Fence& fence) {
    if (fence.has_signalled()) return;
    const auto kept = std::make_shared<const Fence>(fence);
    holds_.add(kept);
    message::PassGate(*this, connection.fences.add_gate(kept));
}

void Stream::pace(std::initializer_list<Timeline*> timelines) {
    constexpr std::chrono::milliseconds kCheckInterval{100};
    const Pacer::Clock::time_point now = Pacer::Clock::now();
    // Sending into a ring would not show that the host has gone.
    if (now > next_check_) {
        next_check_ = now + kCheckInterval;
        if (has_hung_up(lifeline())) {
            connection.lose();
            throw PipeClosed("the other end closed the connection");
        }
    }
    stage.review(now);
    message::Echo(*this);
    leave_unread([this] {
        receive();
        pacer_.returned(Pacer::Clock::now());
    });
    pacer_.sent(now);
    mark_all(timelines);
    collect_echoes(pacer_.due());
}

void Stream::await_previous_pace() {
    if (pacer_.waiting() > 1) collect_echoes(pacer_.waiting() - 1);
}

bool Stream::is_lost() const {
    return connection.is_lost();
}

client::Reply Stream::await_reply(Op op) {
    std::optional<trace::Span> span;
    // Reading the clock is a part of tracing.
    if (trace::is_on && op != Op::kReadClock) {
        const char* const cause = trace::current_call;
        span.emplace(trace::Kind::kRoundTrip,
                     cause != nullptr ? cause : kOpcodeNames[static_cast<std::size_t>(op)]);
    }
    writer().flush_request();
    // One wait can do for the wanted reply too, unless that might need the room of the others.
    const bool is_brief = op == Op::kFinish || op == Op::kGetError || op == Op::kDrain;
    expect_replies(unread_.size() + (is_brief ? 1 : 0));
    while (!unread_.empty()) collect_one();
    return receive();
}

void Stream::collect_echoes(unsigned count) {
    expect_replies(count);
    for (const unsigned left = pacer_.waiting() - count; pacer_.waiting() > left;) collect_one();
}

std::uint64_t Stream::leave_unread(std::function<void()> take) {
    unread_.push_back(std::move(take));
    return collected_ + unread_.size();
}

void Stream::collect_one() {
    const std::function<void()> take = std::move(unread_.front());
    unread_.pop_front();
    ++collected_;
    take();
}

void Stream::collect_through(std::uint64_t number) {
    while (collected_ < number) collect_one();
}

void Stream::collect_arrived() {
    while (!unread_.empty() && has_reply()) collect_one();
}

}  // namespace goldpipe::guest
