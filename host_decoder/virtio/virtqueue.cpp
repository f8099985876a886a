#include "host_decoder/virtio/virtqueue.h"

#include <array>
#include <bit>
#include <cstring>

#include "transport/pipe/errors.h"
#include "transport/system/log.h"

namespace goldpipe::host::virtio {
namespace {

struct Entry {
    static constexpr std::uint16_t kNext = 1;
    static constexpr std::uint16_t kWritable = 2;
    static constexpr std::uint16_t kIndirect = 4;

    std::uint64_t address;
    std::uint32_t length;
    std::uint16_t flags;
    std::uint16_t next;
};

constexpr std::uint16_t kNoInterrupt = 1;
/// Enough to list the scattered pages of a 4 GiB resource.
constexpr std::size_t kLargestInput = std::size_t{16} << 20;

std::uint16_t load(const std::uint16_t& word) {
    return __atomic_load_n(&word, __ATOMIC_SEQ_CST);
}

void store(std::uint16_t& word, std::uint16_t value) {
    __atomic_store_n(&word, value, __ATOMIC_SEQ_CST);
}

std::uint16_t* words_at(const GuestMemory& memory, std::uint64_t address, std::size_t count) {
    std::byte* const start = memory.at_vmm(address, 2 * count).bytes.data();
    if (reinterpret_cast<std::uintptr_t>(start) % 2 != 0)
        throw ProtocolError("a queue is not aligned");
    return reinterpret_cast<std::uint16_t*>(start);
}

const Virtqueue::Setup& checked(const Virtqueue::Setup& setup) {
    if (!std::has_single_bit(setup.size) || setup.size > Ledger::Queue::kLargestSize)
        throw ProtocolError("a queue's size is not a power of two up to 32768");
    return setup;
}

}  // namespace

Virtqueue::Virtqueue(std::shared_ptr<const GuestMemory> memory, const Setup& setup,
                     Ledger::Queue& ledger)
    : memory_(std::move(memory)),
      setup_(checked(setup)),
      ledger_(ledger),
      descriptors_(memory_->at_vmm(setup.descriptors, setup.size * sizeof(Entry)).bytes),
      available_(words_at(*memory_, setup.available, 3 + setup.size)),
      used_(words_at(*memory_, setup.used, 3 + 4 * setup.size)),
      next_available_(ledger.taken),
      next_used_(load(used_[1])),
      announced_(next_used_) {}

std::vector<Chain> Virtqueue::take_orphans() {
    // It may have died between the two steps of giving one back, or of taking one.
    const std::uint16_t last_given = load(used_[2 + 4 * ((next_used_ - 1U) % setup_.size)]);
    if (ledger_.given_back.exchange(next_used_) != next_used_ && last_given < setup_.size)
        ledger_.unanswered[last_given] = 0;
    std::vector<Chain> orphans;
    for (std::uint32_t head = 0; head < setup_.size; ++head) {
        const std::uint32_t place = ledger_.unanswered[head];
        if (place == 0 || place == next_available_ + 1U) continue;
        follow(orphans.emplace_back(Chain{static_cast<std::uint16_t>(head), {}, Backing(memory_)}));
    }
    return orphans;
}

std::optional<Chain> Virtqueue::take() {
    // A guest could otherwise keep the device here with bad chains alone.
    for (std::uint32_t tries = 0; tries < setup_.size; ++tries) {
        // The guest is to ring for the next one. That is said before looking, so none is missed.
        if (setup_.has_event_index) store(used_[2 + 4 * setup_.size], next_available_);
        const std::uint16_t waiting = load(available_[1]) - next_available_;
        if (waiting == 0) break;
        if (waiting > setup_.size) {
            log_line("the GPU device refused a queue: it claims more requests than it can hold");
            break;
        }

        Chain chain{load(available_[2 + next_available_ % setup_.size]), {}, Backing(memory_)};
        if (chain.head < setup_.size) ledger_.unanswered[chain.head] = next_available_ + 1U;
        ledger_.taken = ++next_available_;
        try {
            follow(chain);
            return chain;
        } catch (const ProtocolError& error) {
            log_line(std::string("the GPU device refused a chain of descriptors: ") + error.what());
            if (chain.head < setup_.size) give_back(chain, {});
        }
    }
    return std::nullopt;
}

void Virtqueue::follow(Chain& chain) const {
    std::span<const std::byte> table = descriptors_;
    bool is_indirect = false;
    std::size_t steps = 0;
    for (std::size_t index = chain.head;;) {
        const std::size_t count = std::min<std::size_t>(table.size() / sizeof(Entry), UINT16_MAX);
        if (index >= count) throw ProtocolError("it leads outside its table");
        if (++steps > count) throw ProtocolError("it loops");
        Entry entry{};
        std::memcpy(&entry, table.data() + index * sizeof(Entry), sizeof(entry));

        if ((entry.flags & Entry::kIndirect) != 0) {
            if (std::exchange(is_indirect, true))
                throw ProtocolError("it has a table inside a table");
            table = memory_->at(entry.address, entry.length).bytes;
            index = steps = 0;
            continue;
        }
        if ((entry.flags & Entry::kWritable) != 0) {
            chain.output.append(entry.address, entry.length);
        } else {
            const std::span<const std::byte> bytes = memory_->at(entry.address, entry.length).bytes;
            if (chain.input.size() + bytes.size() > kLargestInput)
                throw ProtocolError("it is over the limit of 16 MiB");
            chain.input.insert(chain.input.end(), bytes.begin(), bytes.end());
        }
        if ((entry.flags & Entry::kNext) == 0) return;
        index = entry.next;
    }
}

void Virtqueue::give_back(const Chain& chain, std::span<const std::byte> answer) {
    const std::array<std::uint32_t, 2> element{
        chain.head, static_cast<std::uint32_t>(chain.output.write(answer))};
    std::memcpy(used_ + 2 + 4 * (next_used_ % setup_.size), element.data(), sizeof(element));
    store(used_[1], ++next_used_);
    ledger_.unanswered[chain.head] = 0;
    ledger_.given_back = next_used_;
}

bool Virtqueue::needs_interrupt(bool distrusts) {
    const std::uint16_t news = next_used_ - std::exchange(announced_, next_used_);
    const bool is_wanted =
        setup_.has_event_index
            ? static_cast<std::uint16_t>(next_used_ - load(available_[2 + setup_.size]) - 1) < news
            : news != 0 && (load(available_[0]) & kNoInterrupt) == 0;
    owes_interrupt_ |= news != 0;
    return (is_wanted || distrusts) && std::exchange(owes_interrupt_, false);
}

}  // namespace goldpipe::host::virtio
