#include "transport/guest/connection.h"

#include <poll.h>
#include <pthread.h>

#include <list>

#include "transport/guest/fault.h"
#include "transport/guest/trace.h"
#include "transport/pipe/socket.h"
#include "transport/pipe/virtio_gpu_pipe.h"
#include "transport/system/random.h"

namespace goldpipe::guest {
namespace {

using client::Traffic;

constexpr std::size_t kIdleStreams = 2;
constexpr int kMillisecondsToDie = 20;

/// ENOMEM to the program, and its true cause in the log.
class Shortage : public std::system_error {
public:
    explicit Shortage(const std::runtime_error& cause)
        : std::system_error(ENOMEM, std::generic_category()), cause_(cause) {}
    [[nodiscard]] const char* what() const noexcept override { return cause_.what(); }

private:
    std::runtime_error cause_;
};

}  // namespace

/// Never destroyed: programs call GL from their exit handlers.
struct Connection::Process {
    struct Way {
        /// As the environment had it. A program may clear that, and still need a new connection.
        std::optional<client::Destination> destination;
        std::shared_ptr<Connection> connection;
    };

    static Process& instance() {
        static auto* const process = new Process;
        return *process;
    }

    /// At load, so that the handlers of the libraries which use this one run around its own.
    [[gnu::constructor]] static void register_for_forks() {
        ::pthread_atfork([] { instance().before_fork(); }, [] { instance().after_fork(false); },
                         [] { instance().after_fork(true); });
    }

    /// What a trunk carries would otherwise end with the process, unsent.
    [[gnu::destructor]] static void at_exit() {
        for (const Route route : {Route::kHost, Route::kSoftware}) {
            const std::shared_ptr<Connection> connection = if_open(route);
            if (!connection || connection->is_resting_) continue;
            const std::unique_lock lock(connection->opening_, std::try_to_lock);
            try {
                if (lock) connection->trunk_.settle();
            } catch (const std::exception&) {
                // It has been sent. Only the thread could not be started again.
            }
        }
    }

    /// Then the child finds every descriptor in its list, and no lock held by a thread that it
    /// lacks.
    void before_fork() {
        opening.lock();
        mutex.lock();
        for (const Way& way : ways) {
            if (!way.connection) continue;
            way.connection->opening_.lock();
            way.connection->lines_.mutex.lock();
        }
    }

    void after_fork(bool is_child) {
        for (Way& way : ways) {
            if (!way.connection) continue;
            if (is_child) way.connection->lines_.disown();
            way.connection->lines_.mutex.unlock();
            way.connection->opening_.unlock();
            if (!is_child) continue;
            way.connection->is_inherited_ = true;
            inherited.push_back(std::move(way.connection));
        }
        if (is_child) ways = {};
        mutex.unlock();
        opening.unlock();
    }

    std::mutex opening;  ///< Held while a connection is made, and so only while there is none.
    std::mutex mutex;    ///< Guards the connections.
    std::array<Way, 2> ways;
    /// The parent's. They refer to threads and to shared memory that the child does not have.
    std::list<std::shared_ptr<Connection>> inherited;
};

std::shared_ptr<Connection> Connection::if_open(Route route) {
    Process& process = Process::instance();
    const std::lock_guard lock(process.mutex);
    const auto& connection = process.ways[static_cast<std::size_t>(route)].connection;
    return connection && !connection->is_lost() ? connection : nullptr;
}

std::shared_ptr<Connection> Connection::current(Route route, std::chrono::milliseconds timeout) {
    const Uncancellable uncancellable;
    if (std::shared_ptr<Connection> found = if_open(route)) {
        if (found->is_resting_) found->lines_.check_descriptors();
        found->is_resting_ = false;
        if (has_hung_up(found->trunk_.lifeline())) found->lose();
        if (!found->is_lost()) return found;
    }

    Process& process = Process::instance();
    const std::lock_guard opening(process.opening);
    if (std::shared_ptr<Connection> found = if_open(route)) return found;
    auto& [destination, connection] = process.ways[static_cast<std::size_t>(route)];
    if (connection) connection->keep_idle(0);
    const client::Destination wanted = destination             ? *destination
                                       : route == Route::kHost ? client::Destination::of_host()
                                                               : client::Destination::of_software();
    std::shared_ptr<Connection> made = std::make_shared<Connection>(wanted, timeout);
    destination = wanted;
    note_new_connection();
    std::shared_ptr<Connection> lost;
    const std::lock_guard lock(process.mutex);
    lost = std::exchange(connection, made);
    return made;
}

Connection::Connection(const client::Destination& destination, std::chrono::milliseconds timeout)
    : trunk_(destination, lines_, timeout),
      timelines(std::make_shared<Timelines>(trunk_.knows(Op::kMarkPoint))),
      fences([this] { return lines_.watch(branch(Traffic::kEvents)); }) {
    // Being carried costs a stream two more copies, which a program's main one is spared.
    if (trunk_.carries())
        idle_.push_back(
            {0, std::make_unique<Stream>(*this, lines_.watch(trunk_.dial(Traffic::kCommands)))});
}

client::Line Connection::branch(Traffic traffic) {
    const Uncancellable uncancellable;
    const std::lock_guard opening(opening_);
    try {
        if (!is_lost()) return trunk_.branch(traffic);
    } catch (const std::runtime_error& failure) {
        // A renderer that dies closes its sockets one by one. One that lives is short of something.
        pollfd trunk{trunk_.lifeline().get(), POLLRDHUP};
        if (!trunk_.is_device()) ::poll(&trunk, 1, kMillisecondsToDie);
        if (!has_hung_up(trunk_.lifeline())) throw Shortage(std::runtime_error(failure.what()));
        lose();
    }
    throw PipeClosed("the other end closed the connection");
}

std::shared_ptr<Stream> Connection::open(Traffic traffic) {
    return {new Stream(*this, lines_.watch(branch(traffic))),
            [self = shared_from_this()](Stream* stream) {
                if (!self->is_inherited_) delete stream;
            }};
}

std::shared_ptr<Stream> Connection::borrow(const Holds& inevitable) {
    std::unique_lock lock(mutex_);
    // One that is held already is best, as that leaves the others free.
    auto found = std::ranges::find_if(idle_, [&](const Idle& each) {
        return each.stream->holds().is_within(inevitable) &&
               inevitable.is_within(each.stream->holds());
    });
    if (found == idle_.end()) {
        found = std::ranges::find_if(
            idle_, [&](const Idle& each) { return each.stream->holds().is_within(inevitable); });
    }
    Idle lent = found != idle_.end() ? std::move(*found) : Idle{++last_number_};
    if (lent.stream) idle_.erase(found);
    lock.unlock();

    if (!lent.stream)
        lent.stream = std::make_unique<Stream>(*this, lines_.watch(branch(Traffic::kCommands)));
    return {lent.stream.release(),
            [self = shared_from_this(), number = lent.number](Stream* stream) {
                if (!self->is_inherited_)
                    self->take_back({number, std::unique_ptr<Stream>(stream)});
            }};
}

void Connection::take_back(Idle idle) noexcept {
    is_resting_ = false;
    try {
        idle.stream->flush();
        const std::lock_guard lock(mutex_);
        if (!is_lost())
            idle_.insert(std::ranges::upper_bound(idle_, idle.number, {}, &Idle::number),
                         std::move(idle));
    } catch (const std::exception&) {
        // The host has gone, and the stream is of no more use.
    }
}

std::pair<wire::BufferKey, Descriptor> Connection::anchor_buffer(const wire::BufferShape& shape,
                                                                 bool outlives_process) {
    std::optional<client::Line> line;
    try {
        if (outlives_process && trunk_.carries()) line = trunk_.dial(Traffic::kEvents);
    } catch (const client::NoHost&) {
        // The program has given up its right to that. The buffer will last as long as it does.
    }
    Stream stream(*this, line ? std::move(*line) : branch(Traffic::kEvents));
    const wire::BufferKey key = message::AnchorBuffer(stream, shape);
    return {key, stream.take_lifeline()};
}

std::optional<SharedRegion> Connection::share(std::uint64_t size, bool is_stage) {
    if (size > wire::kLargestRegion) return std::nullopt;
    const Uncancellable uncancellable;
    const std::size_t page = ::getpagesize();
    size = (size + page - 1) / page * page;
    try {
        if (trunk_.is_device()) {
            const auto key = std::bit_cast<std::uint64_t>(random_bytes<sizeof(wire::RegionKey)>());
            return SharedRegion{wire::RegionKey{key},
                                virtio::share_memory(trunk_.lifeline(), size, key, is_stage)};
        }
        std::shared_ptr<Stream> anchor = open(Traffic::kEvents);
        const auto fields = [](auto reply) { return std::pair(reply.has_room, reply.key); };
        const auto [has_room, key] = is_stage ? fields(message::ShareStage(*anchor, size))
                                              : fields(message::ShareRegion(*anchor, size));
        if (!has_room) return std::nullopt;
        std::byte wish{};
        Descriptor file;
        send_all(anchor->lifeline(), {&wish, 1});
        receive_all(anchor->lifeline(), {&wish, 1}, &file);
        Mapping memory(size);
        memory.share(0, size, file, 0);
        return SharedRegion{key, std::move(memory), std::move(anchor)};
    } catch (const std::system_error&) {
        return std::nullopt;  // The process is out of memory, or of descriptors.
    }
}

void Connection::keep_idle(std::size_t count) {
    std::vector<Idle> surplus;
    {
        const std::lock_guard lock(mutex_);
        for (Idle& each : std::span(idle_).subspan(std::min(count, idle_.size()))) {
            if (is_lost() || (each.number != 0 && each.stream->holds().is_empty()))
                surplus.push_back(std::move(each));
        }
        std::erase_if(idle_, [](const Idle& each) { return !each.stream; });
    }
    try {
        // Closing a socket that has replies in it could discard marks that others wait for.
        for (const Idle& each : surplus) {
            if (!is_lost()) each.stream->drain();
        }
    } catch (const std::runtime_error&) {
        // The host has gone.
    }
}

void Connection::trim() {
    if (!is_resting_) keep_idle(kIdleStreams);
}

void Connection::rest() {
    if (is_resting_) return;
    keep_idle(trunk_.carries() ? 0 : 1);
    fences.rest();
    trace::rest();
    const std::lock_guard opening(opening_);
    trunk_.settle();
    expect_no_use();
}

}  // namespace goldpipe::guest
