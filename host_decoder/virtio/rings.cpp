#include "host_decoder/virtio/rings.h"

#include <sys/epoll.h>
#include <sys/socket.h>

#include <bit>

#include "transport/api/word_list.h"
#include "transport/pipe/socket.h"

namespace goldpipe::host::virtio {
namespace {

using goldpipe::virtio::DeviceWords;

/// The queue has 256 places, and all of the guest's processes stall when those are taken.
constexpr std::size_t kMostHeld = 128;
/// Half of what Linux lets a process have by default. Scattered pages take one each.
constexpr std::size_t kMostMappings = 32'000;

std::size_t capacity_of(const Backing& backing, std::size_t largest) {
    const std::uint64_t size = backing.size();
    if (!std::has_single_bit(size) || size < goldpipe::virtio::kSmallestRing || size > largest)
        throw Rejection("a ring cannot have that size");
    return size;
}

/// The commands', and the replies'.
std::span<const RingControl, 2> controls_of(const RingMemory& memory) {
    return std::span<const RingControl, 2>(
        reinterpret_cast<const RingControl*>(memory.control.bytes().data()), 2);
}

/// As many times over as it takes.
void fill(Mapping& mapping, const Backing& backing) {
    for (std::size_t offset = 0; offset < mapping.bytes().size();) {
        for (const auto& [bytes, file, file_offset, address] : backing.pieces()) {
            mapping.share(offset, bytes.size(), *file, file_offset);
            offset += bytes.size();
        }
    }
}

/// Puts memory of the host's own in place of the guest's, while a thread may still be using it.
void replace(Mapping& mapping, std::size_t size, std::span<const std::byte> contents) {
    const Descriptor file = create_shared_memory("goldpipe-revoked", size);
    if (::write(file.get(), contents.data(), contents.size()) < 0)
        throw_errno("cannot copy a ring");
    for (std::size_t offset = 0; offset < mapping.bytes().size(); offset += size)
        mapping.share(offset, size, file, 0);
}

}  // namespace

Rings::Rings(Heritage& heritage) : heritage_(heritage), news_(::epoll_create1(EPOLL_CLOEXEC)) {
    if (!news_) throw_errno("epoll_create1");
}

Rings::~Rings() {
    try {
        for (auto& [name, stream] : streams_) revoke(stream);
    } catch (const std::system_error&) {
        // There is no memory for the copies. The guest has stopped, and its own will do.
    }
}

void Rings::open(Name name, const Parts& parts, const Adopt& adopt) {
    const auto& [control, commands, replies] = parts;
    if (streams_.contains(name)) throw Rejection("its context has a ring already");
    const auto ends_with_it = [&](const auto& entry) {
        return entry.first.replies == name.replies;
    };
    if (name.replies != 0 && std::ranges::any_of(streams_, ends_with_it))
        throw Rejection("its replies are another ring's");
    if (control->size() != kControlPageSize)
        throw Rejection("a control page cannot have that size");
    std::size_t mappings = 0;
    for (const Backing* const part : parts) {
        mappings += 2 * part->pieces().size();
        for (const Pages& piece : part->pieces()) {
            if ((piece.file_offset | piece.bytes.size()) % ::getpagesize() != 0)
                throw Rejection("a ring is not made of whole pages");
        }
    }
    if (mappings_ + mappings > kMostMappings)
        throw Rejection("the limit of 32,000 pieces of rings is reached",
                        VIRTIO_GPU_RESP_ERR_OUT_OF_MEMORY);

    const auto memory = std::make_shared<RingMemory>(capacity_of(*commands, kCommandRing.capacity),
                                                     capacity_of(*replies, kReplyRing.capacity));
    fill(memory->control, *control);
    fill(memory->commands, *commands);
    fill(memory->replies, *replies);
    auto [near, far] = make_socket_pair();
    epoll_event event{EPOLLIN, {.u64 = std::bit_cast<std::uint64_t>(name)}};
    if (::epoll_ctl(news_.get(), EPOLL_CTL_ADD, near.get(), &event) != 0) throw_errno("epoll_ctl");
    streams_.emplace(name, Stream{memory, parts, mappings, std::move(near)});
    mappings_ += mappings;
    heritage_.note_ring(*control);
    DeviceWords::in(*memory).rings_in_waits = 1;
    DeviceWords::in(*memory).has_closed = 0;
    adopt(std::move(far), memory);
}

Rings::Stream& Rings::find(Name name) {
    const auto entry = streams_.find(name);
    if (entry == streams_.end()) throw Rejection("its context has no ring");
    return entry->second;
}

void Rings::ring(Name name) {
    ::send(find(name).socket.get(), "", 1, MSG_DONTWAIT | MSG_NOSIGNAL);
}

void Rings::wait(Name name, Command&& command, std::uint32_t heard) {
    const Stream& stream = find(name);
    if (stream.rings != heard || !stream.socket || !command.has_fence()) return command.answer();

    // An earlier wait for this ring has been ended by some other fence. And past the limit, the
    // oldest gives up its place but is not woken: the fence of any later one will do that.
    const auto give_up = [this](const auto& held) {
        held->command.header.flags = 0;
        held->command.answer();
        held_.erase(held);
    };
    std::erase(parked_, name);
    if (const auto earlier = std::ranges::find(held_, name, &Held::name); earlier != held_.end())
        give_up(earlier);
    if (held_.size() == kMostHeld) {
        parked_.push_back(held_.front().name);
        give_up(held_.begin());
    }
    held_.push_back({name, std::move(command).emptied()});
}

void Rings::wake(Name name) {
    const auto held = std::ranges::find(held_, name, &Held::name);
    // Its fence signals all the earlier ones, so those are answered with it.
    if (held != held_.end()) return release(held - held_.begin() + 1);
    if (contains(parked_, name)) release(std::min<std::size_t>(held_.size(), 1));
}

void Rings::release(std::size_t count) {
    parked_.clear();
    for (; count != 0; --count) {
        held_.front().command.answer();
        held_.pop_front();
    }
}

void Rings::release_all() {
    release(held_.size());
}

// A VMM that emulates one CPU makes its atomic instructions plain loads and stores, and drops its
// barriers. So either end of a ring can go to sleep without the other having seen its need.
void Rings::nudge() {
    for (const auto& [name, stream] : streams_) {
        const auto controls = controls_of(*stream.memory);
        const bool has_commands = controls[0].written != controls[0].read;
        const bool has_replies = controls[1].written != controls[1].read;
        if (has_commands || controls[1].writer_needs != 0) ring(name);
        if ((has_replies && controls[1].reader_needs != 0) || controls[0].writer_needs != 0)
            wake(name);
    }
}

void Rings::note_stop() {
    for (auto& [name, stream] : streams_)
        std::copy_n(stream.memory->control.bytes().begin(), stream.at_stop.size(),
                    stream.at_stop.begin());
}

void Rings::note_reset() {
    for (auto& [name, stream] : streams_) {
        if (stream.parts != Parts{})
            replace(stream.memory->control, kControlPageSize, stream.at_stop);
    }
}

void Rings::carry() {
    std::array<epoll_event, 64> events{};
    const int count = ::epoll_wait(news_.get(), events.data(), events.size(), 0);
    for (const epoll_event& event : std::span(events).first(std::max(count, 0))) {
        const auto name = std::bit_cast<Name>(std::uint64_t{event.data.u64});
        Stream& stream = find(name);
        DeviceWords& words = DeviceWords::in(*stream.memory);
        std::array<char, 64> rings{};
        if (::recv(stream.socket.get(), rings.data(), rings.size(), MSG_DONTWAIT) <= 0) {
            stream.socket = {};
            words.has_closed = 1;
        }
        words.rings = ++stream.rings;
        wake(name);
    }
}

void Rings::revoke(Stream& stream) {
    if (stream.parts == Parts{}) return;
    heritage_.forget_ring(*std::exchange(stream.parts, {}).front());
    mappings_ -= stream.mappings;
    // What the guest sent before it left still counts.
    const bool is_read = static_cast<bool>(stream.socket);
    RingMemory& memory = *stream.memory;
    const RingControl& control = controls_of(memory)[0];
    const auto keep_if = [](Mapping& mapping, std::size_t size, bool is_kept) {
        replace(mapping, size, mapping.bytes().first(is_kept ? size : 0));
    };
    keep_if(memory.replies, memory.replies.bytes().size() / 2, false);
    keep_if(memory.commands, memory.commands.bytes().size() / 2,
            is_read && control.read != control.written);
    keep_if(memory.control, kControlPageSize, is_read);
}

void Rings::revoke(std::uint32_t resource, const Backing& part) {
    std::optional<Name> ended;
    for (auto& [name, stream] : streams_) {
        if (contains(stream.parts, &part)) revoke(stream);
        if (name.replies == resource && resource != 0) ended = name;
    }
    if (ended) close(*ended);
}

void Rings::close(Name name) {
    const auto entry = streams_.find(name);
    if (entry == streams_.end()) return;
    revoke(entry->second);
    streams_.erase(entry);
    wake(name);
}

}  // namespace goldpipe::host::virtio
