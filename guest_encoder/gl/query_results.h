// What the guest knows of a context's query objects. It asks the host about those that have ended
// at each flush, without waiting, so a result is mostly there by the time that the program wants
// it.
#pragma once

#include <deque>
#include <map>
#include <set>

#include "transport/guest/stream.h"

namespace goldpipe::guest {

class QueryResults {
public:
    struct Query {
        GLenum target = GL_NONE;   ///< Of its first use, if it has had no other.
        std::uint64_t use = 0;     ///< Tells this use of it from any other.
        bool exists = false;       ///< For certain.
        bool is_polled = false;    ///< It has certainly ended, and the host is being asked.
        bool may_be_done = false;  ///< The program has waited for the GPU since it ended.
        std::optional<std::uint64_t> result;
    };

    // These follow commands, which may fail.

    /// The name `is_generated` if glGenQueries has given it.
    void begin(GLenum target, GLuint index, GLuint name, bool is_generated);
    void end(GLenum target, GLuint index);
    void count(GLenum target, GLuint name, bool is_generated);
    void create(GLuint name) { use(GL_NONE, name, false); }
    void forget(GLuint name) { queries_.erase(name); }
    /// The program has seen the GPU finish some of its work.
    void note_wait();
    /// The context is current on that stream. Replies that are to come on any other are of no use.
    void move_to(const Stream& stream) {
        std::erase_if(polls_, [&](const Poll& each) {
            return each.stream != &stream || (each.results.use_count() == 1 && !*each.results);
        });
    }

    /// After the replies that have arrived. Null if nothing is known.
    Query* find(Stream& stream, GLuint name);
    /// The same, but until the result is there it waits for the replies that are on their way.
    Query* await(Stream& stream, GLuint name);
    /// Asks about those that have ended, unless the program has never wanted a result.
    void poll(Stream& stream);
    /// For a program that is asking again and again. False if the host is slow to reply.
    bool urge(Stream& stream);

private:
    struct Poll {
        std::vector<GLuint> names;
        std::vector<std::uint64_t> uses;
        const Stream* stream;
        std::uint64_t reply;
        std::chrono::steady_clock::time_point time;
        /// The stream fills it in. By then that may be another thread's.
        std::shared_ptr<std::optional<std::vector<wire::QueryResult>>> results;
    };

    Query& use(GLenum target, GLuint name, bool cannot_fail);
    void take_replies();

    std::map<GLuint, Query> queries_;
    std::multimap<std::pair<GLenum, GLuint>, GLuint> active_;  ///< By target and index.
    std::vector<std::pair<GLuint, std::uint64_t>> ended_;      ///< With no result yet, in order.
    std::set<GLenum> good_targets_;
    std::deque<Poll> polls_;
    std::uint64_t uses_ = 0;
    bool is_wanted_ = false;
};

}  // namespace goldpipe::guest
