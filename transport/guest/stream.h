// One of a process's streams: a channel that paces itself, and can be ordered against the others.
#pragma once

#include <deque>
#include <functional>

#include "transport/client/channel.h"
#include "transport/guest/pacer.h"
#include "transport/guest/stage.h"
#include "transport/guest/timeline.h"

namespace goldpipe::guest {

class Connection;

class Stream final : public client::Channel {
public:
    Stream(Connection& owner, client::Line line) : Channel(std::move(line)), connection(owner) {
        writer().overflow_to(stage);
    }

    // Timelines of another connection are passed over, since their work is lost.

    /// Flushes, and lets whoever awaits the timeline wait for all that this has been given so far.
    Point mark(Timeline& timeline);
    /// The same for several, of which any may be null.
    void mark_all(std::initializer_list<Timeline*> timelines);
    /// The host executes nothing more of this stream until it is behind the timeline's marks.
    void await(const Timeline& timeline);
    /// The same for a point of this connection's, and those before it.
    void await(const Point& point);

    /// Flushes. The result signals when the GPU has done all that this has been given, or when the
    /// host has gone.
    Fence fence_after();
    /// The host executes nothing more of this stream until `fence` has signalled.
    void hold_until(const Fence& fence);
    [[nodiscard]] const Holds& holds() const { return holds_; }

    /// Marks the timelines. It waits only if the host is many such calls behind, so that a program
    /// which never asks anything cannot run seconds ahead of it.
    void pace(std::initializer_list<Timeline*> timelines);
    /// After that: waits until the host has passed the one before, so that it is one frame behind.
    void await_previous_pace();

    /// After a message whose reply is not waited for. `take` receives that when the stream comes to
    /// it, on whichever thread then has the stream. The result is the reply's number.
    std::uint64_t leave_unread(std::function<void()> take);
    /// Waits for those replies, up to the one of that number. They must have been flushed.
    void collect_through(std::uint64_t number);
    /// Takes only those that have arrived.
    void collect_arrived();

    [[nodiscard]] bool is_lost() const;

    Connection& connection;
    Stage stage{*this};

private:
    /// How far this stream is known to be behind a timeline.
    struct Progress {
        wire::Ticket ticket = wire::Ticket::kNone;
        std::uint64_t changes = 0;
    };

    client::Reply await_reply(Op op) override;
    void collect_echoes(unsigned count);
    void collect_one();
    Progress& progress_on(wire::TimelineId timeline);
    Point send_mark(Timeline& timeline);

    std::vector<Progress> progress_;  ///< By timeline.
    Holds holds_;
    std::deque<std::function<void()>> unread_;
    std::uint64_t collected_ = 0;
    Pacer pacer_;
    Pacer::Clock::time_point next_check_;
};

}  // namespace goldpipe::guest
