#include "transport/guest/timeline.h"

namespace goldpipe::guest {
namespace {

/// A number rests while this many others come and go. By then its last marks have been executed,
/// and its next timeline does not have to wait for them.
constexpr std::size_t kRestingNumbers = 64;

}  // namespace

std::atomic<std::uint64_t> news_count = 0;

std::shared_ptr<Timeline> Timelines::make() {
    const std::lock_guard lock(mutex_);
    return make_locked();
}

std::shared_ptr<Timeline> Timelines::make_locked() {
    if (std::shared_ptr<Timeline> only = only_.lock()) return only;
    Number number{wire::TimelineId{numbers_}};
    const auto is_free = [](const auto& entry) { return entry.second.is_empty(); };
    const auto oldest = std::ranges::find_if(unused_, is_free);
    if (unused_.size() > kRestingNumbers && oldest != unused_.end()) {
        number = oldest->first;
        unused_.erase(oldest);
    } else {
        ++numbers_;
    }
    auto timeline = std::make_shared<Timeline>(shared_from_this(), number);
    if (!has_many_) only_ = timeline;
    return timeline;
}

std::shared_ptr<Timeline> Timelines::of_buffer(const wire::BufferKey& key) {
    const std::lock_guard lock(mutex_);
    if (buffers_.size() > buffers_to_prune_) {
        std::erase_if(buffers_, [](const auto& entry) { return entry.second.expired(); });
        buffers_to_prune_ = 2 * buffers_.size();
    }
    std::weak_ptr<Timeline>& entry = buffers_[key];
    std::shared_ptr<Timeline> timeline = entry.lock();
    if (!timeline) entry = timeline = make_locked();
    return timeline;
}

Timeline::Timeline(std::shared_ptr<Timelines> its_home, const Timelines::Number& number)
    : home(std::move(its_home)),
      id(number.id),
      tickets_before_(number.tickets),
      tickets_(number.tickets),
      changes_(number.changes) {}

Timeline::~Timeline() {
    const std::lock_guard lock(home->mutex_);
    home->unused_.emplace_back(Timelines::Number{id, tickets_, changes_}, std::move(holds_));
}

template <typename Visit>
void Timeline::visit(Others& others, std::vector<std::shared_ptr<Timeline>>& kept,
                     Visit visit_one) {
    std::erase_if(others, [](const auto& each) { return each.expired(); });
    kept.reserve(kept.size() + others.size());
    for (const std::weak_ptr<Timeline>& each : others) {
        if (kept.emplace_back(each.lock())) visit_one(*kept.back());
    }
}

void Timeline::follow(Timeline& other) {
    const std::weak_ptr<Timeline> wanted = other.weak_from_this();
    const auto is_it = [&](const auto& each) {
        return !each.owner_before(wanted) && !wanted.owner_before(each);
    };
    if (&other == this || std::ranges::any_of(followed_, is_it)) return;
    followed_.push_back(wanted);
    other.followers_.push_back(weak_from_this());
    ++changes_;
    ++news_count;
}

void Timeline::share(Timeline& picture) {
    if (picture.home != home) return;
    std::vector<std::shared_ptr<Timeline>> users;
    const std::lock_guard lock(home->mutex_);
    visit(picture.followers_, users, [](Timeline&) {});
    for (const std::shared_ptr<Timeline>& user : users) {
        if (!user) continue;
        follow(*user);
        user->follow(*this);
    }
    follow(picture);
}

std::vector<Point> Timeline::latest_points() const {
    std::vector<std::shared_ptr<Timeline>> kept;
    std::vector<Point> points;
    const auto add = [&](const Timeline& each) {
        if (each.tickets_ != each.tickets_before_)
            points.push_back({each.id, wire::Ticket{each.tickets_}, each.holds_});
    };
    const std::lock_guard lock(home->mutex_);
    add(*this);
    visit(followed_, kept, add);
    return points;
}

Holds Timeline::holds() const {
    Holds all;
    for (const Point& point : latest_points()) all.add(point.holds);
    return all;
}

Point Timeline::advance(const Holds& holds, std::uint64_t& changes_seen) {
    std::vector<std::shared_ptr<Timeline>> kept;
    const std::lock_guard lock(home->mutex_);
    holds_.add(holds);
    Point point{id, wire::Ticket{tickets_ + 1}, holds_};
    visit(followers_, kept, [](Timeline& follower) { ++follower.changes_; });
    ++tickets_;
    if (changes_++ == changes_seen) ++changes_seen;
    ++news_count;
    return point;
}

}  // namespace goldpipe::guest
