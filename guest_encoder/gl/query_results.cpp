#include "guest_encoder/gl/query_results.h"

namespace goldpipe::guest {
namespace {

/// Their replies must fit in a socket's buffer, beside the echoes.
constexpr std::size_t kMostPolls = 4;
constexpr std::size_t kMostEnded = 4 * wire::kMostPolledQueries;
constexpr std::chrono::milliseconds kPatience{100};

}  // namespace

QueryResults::Query& QueryResults::use(GLenum target, GLuint name, bool cannot_fail) {
    Query& query = queries_[name];
    const bool is_new = query.use == 0;
    query = {.target = is_new ? target : GL_NONE,
             .use = ++uses_,
             .exists = query.exists || (is_new && cannot_fail)};
    return query;
}

void QueryResults::begin(GLenum target, GLuint index, GLuint name, bool is_generated) {
    // With any other active, the target may be taken.
    use(target, name,
        is_generated && index == 0 && active_.empty() && good_targets_.contains(target) &&
            target != GL_TIMESTAMP);
    const auto [first, last] = active_.equal_range({target, index});
    if (std::none_of(first, last, [&](const auto& each) { return each.second == name; }))
        active_.emplace(std::pair(target, index), name);
}

void QueryResults::end(GLenum target, GLuint index) {
    for (auto entry = active_.extract({target, index}); entry;
         entry = active_.extract({target, index})) {
        const GLuint name = entry.mapped();
        const auto query = queries_.find(name);
        if (query == queries_.end() ||
            std::ranges::any_of(active_, [&](const auto& each) { return each.second == name; })) {
            continue;
        }
        query->second.is_polled = is_wanted_ && ended_.size() < kMostEnded;
        if (query->second.is_polled) ended_.emplace_back(name, query->second.use);
    }
}

void QueryResults::count(GLenum target, GLuint name, bool is_generated) {
    use(target, name, is_generated && target == GL_TIMESTAMP && good_targets_.contains(target));
    active_.emplace(std::pair(GL_NONE, 0), name);
    end(GL_NONE, 0);
}

void QueryResults::note_wait() {
    for (const auto& [name, use] : ended_) {
        if (const auto query = queries_.find(name); query != queries_.end())
            query->second.may_be_done = true;
    }
}

void QueryResults::take_replies() {
    using State = wire::QueryResult::State;
    for (; !polls_.empty() && *polls_.front().results; polls_.pop_front()) {
        const Poll& poll = polls_.front();
        const std::vector<wire::QueryResult>& results = poll.results->value();
        for (std::size_t i = 0; i < poll.names.size(); ++i) {
            const auto entry = queries_.find(poll.names[i]);
            if (entry == queries_.end() || entry->second.use != poll.uses[i]) continue;
            Query& query = entry->second;
            const State state = i < results.size() ? results[i].state : State::kUnknown;
            if (state == State::kUnknown) {
                query.is_polled = false;  // From now on only the host answers for it.
                continue;
            }
            query.exists = true;
            if (query.target != GL_NONE) good_targets_.insert(query.target);
            if (state == State::kThere) query.result = results[i].value;
        }
    }
}

QueryResults::Query* QueryResults::find(Stream& stream, GLuint name) {
    is_wanted_ = stream.knows(Op::kPollQueries);
    if (!polls_.empty()) stream.collect_arrived();
    take_replies();
    const auto entry = queries_.find(name);
    return entry != queries_.end() ? &entry->second : nullptr;
}

QueryResults::Query* QueryResults::await(Stream& stream, GLuint name) {
    Query* const query = find(stream, name);
    while (query != nullptr && !query->result && !polls_.empty()) {
        stream.collect_through(polls_.front().reply);
        take_replies();
    }
    return query;
}

void QueryResults::poll(Stream& stream) {
    if (ended_.empty()) return;
    if (!polls_.empty()) stream.collect_arrived();
    take_replies();
    std::erase_if(ended_, [this](const auto& each) {
        const auto query = queries_.find(each.first);
        return query == queries_.end() || query->second.use != each.second ||
               query->second.result || !query->second.is_polled;
    });
    if (ended_.empty() || polls_.size() == kMostPolls) return;

    Poll poll{.stream = &stream,
              .time = std::chrono::steady_clock::now(),
              .results = std::make_shared<std::optional<std::vector<wire::QueryResult>>>()};
    for (const auto& [name, use] :
         std::span(ended_).first(std::min(ended_.size(), wire::kMostPolledQueries))) {
        poll.names.push_back(name);
        poll.uses.push_back(use);
    }
    message::PollQueries(stream, poll.names);
    poll.reply = stream.leave_unread(
        [&stream, results = poll.results] { *results = feed::PollQueries(stream); });
    polls_.push_back(std::move(poll));
}

bool QueryResults::urge(Stream& stream) {
    if (!polls_.empty()) return std::chrono::steady_clock::now() - polls_.front().time < kPatience;
    poll(stream);
    stream.flush();
    return !polls_.empty();
}

}  // namespace goldpipe::guest
