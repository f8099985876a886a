// The order of the work on one thing that a process's threads can share: a share group, a surface,
// a colour buffer, an image or a fence. A stream marks a point on its timeline after it has changed
// the thing, and a stream that uses it next awaits that point. Only the host's threads ever wait.
#pragma once

#include <atomic>
#include <deque>
#include <map>
#include <mutex>

#include "transport/guest/holds.h"
#include "transport/wire/messages.h"
#include "transport/wire/screen_messages.h"

namespace goldpipe::guest {

/// It changes with each mark on any timeline, and with each loss of a connection. So one load tells
/// a context whether there is any news.
extern std::atomic<std::uint64_t> news_count;

struct Point {
    wire::TimelineId timeline = wire::TimelineId::kFirst;
    wire::Ticket ticket = wire::Ticket::kNone;
    Holds holds;
};

class Timeline;

/// The timelines of one connection.
class Timelines : public std::enable_shared_from_this<Timelines> {
public:
    /// Unless the host `has_many`, all are one, which the caller must keep from the start.
    explicit Timelines(bool has_many) : has_many_(has_many) {}

    std::shared_ptr<Timeline> make();
    /// The same one for as long as anything keeps it.
    std::shared_ptr<Timeline> of_buffer(const wire::BufferKey& key);

private:
    friend class Timeline;

    /// The host never forgets a timeline. So its number is used again, and goes on counting.
    struct Number {
        wire::TimelineId id;
        std::uint64_t tickets = 0;
        std::uint64_t changes = 0;
    };

    std::shared_ptr<Timeline> make_locked();

    const bool has_many_;
    std::mutex mutex_;  ///< Guards all that follows, and the timelines. Nothing waits under it.
    std::uint32_t numbers_ = 0;
    std::deque<std::pair<Number, Holds>> unused_;
    std::weak_ptr<Timeline> only_;
    std::map<wire::BufferKey, std::weak_ptr<Timeline>> buffers_;
    std::size_t buffers_to_prune_ = 0;
};

/// Any thread may call anything.
class Timeline : public std::enable_shared_from_this<Timeline> {
public:
    Timeline(std::shared_ptr<Timelines> its_home, const Timelines::Number& number);
    Timeline(const Timeline&) = delete;
    Timeline& operator=(const Timeline&) = delete;
    ~Timeline();

    /// For a share group that draws into a picture, or samples it. From now on, awaiting the group
    /// awaits the picture too, and each other group that has used the picture; and theirs this one.
    void share(Timeline& picture);

    /// What a stream would be held by if it awaited this.
    [[nodiscard]] Holds holds() const;

    // For streams.

    /// It changes whenever latest_points() does.
    [[nodiscard]] std::uint64_t changes() const { return changes_; }
    /// Its own, and those of the timelines that it follows.
    [[nodiscard]] std::vector<Point> latest_points() const;
    /// The point that a stream with these holds is about to mark. `changes_seen` moves on with it,
    /// unless it has missed some other change.
    Point advance(const Holds& holds, std::uint64_t& changes_seen);

    const std::shared_ptr<Timelines> home;
    const wire::TimelineId id;

private:
    using Others = std::vector<std::weak_ptr<Timeline>>;

    /// It calls each of `others` that is still there, and keeps them in `kept`: letting go of the
    /// last owner of one takes the lock, which the caller holds.
    template <typename Visit>
    static void visit(Others& others, std::vector<std::shared_ptr<Timeline>>& kept,
                      Visit visit_one);
    void follow(Timeline& other);

    const std::uint64_t tickets_before_;  ///< Those of the number's earlier timelines.
    std::uint64_t tickets_;
    std::atomic<std::uint64_t> changes_;
    Holds holds_;
    mutable Others followed_;
    Others followers_;
};

}  // namespace goldpipe::guest
