#include "host_decoder/memory/store.h"

#include "transport/api/sizes.h"

namespace goldpipe::host {
namespace {

bool replaces(const Store::Change& change, const Store::Part& old) {
    return change.part &&
           (change.part->number == Store::Part::kWhole || change.part->number == old.number);
}

/// Whether the driver lets go of the memory that it shares. It may keep that for other levels.
bool orphans(const Store::Change& change) {
    return replaces(change, {0, 0});
}

}  // namespace

std::uint64_t Store::total_after(const Change& change) const {
    Size total = change.part ? change.part->bytes : 0;
    if (first_ && !replaces(change, *first_)) total = total + first_->bytes;
    for (const Part& each : others_) {
        if (!replaces(change, each)) total = total + each.bytes;
    }
    const bool is_whole = change.part && change.part->number == Part::kWhole;
    return std::max({total.value(), change.least, is_whole ? 0 : least_});
}

std::uint64_t Store::growth(const Change& change) const {
    const std::lock_guard lock(mutex_);
    const bool frees_shared = orphans(change) && shared_.use_count() == 1;
    const std::uint64_t total = total_after(change);
    return total - std::min(total, own_.amount() + (frees_shared ? shared_->amount() : 0));
}

void Store::apply(const Change& change, Charge reserved) {
    const std::lock_guard lock(mutex_);
    const std::uint64_t total = total_after(change);
    if (orphans(change)) shared_.reset();
    own_.absorb(std::move(reserved));
    own_.resize(total);
    least_ = std::max(least_, change.least);
    if (!change.part) return;
    if (change.part->number == Part::kWhole) least_ = change.least;
    std::erase_if(others_, [&](const Part& each) { return replaces(change, each); });
    if (!first_ || replaces(change, *first_)) {
        first_ = change.part;
    } else {
        others_.push_back(*change.part);
    }
}

std::uint64_t Store::bytes_of(std::uint32_t number) const {
    const std::lock_guard lock(mutex_);
    if (first_ && first_->number == number) return first_->bytes;
    const auto found = std::ranges::find(others_, number, &Part::number);
    return found != others_.end() ? found->bytes : 0;
}

std::optional<Store::Part> Store::largest_part() const {
    const std::lock_guard lock(mutex_);
    std::optional<Part> largest = first_;
    for (const Part& each : others_) {
        if (!largest || each.bytes > largest->bytes) largest = each;
    }
    // The shape of borrowed pixels is not known. One row of them has the most mipmaps.
    if (!largest && shared_) return Part{0, shared_->amount(), {1 << 30, 1}};
    return largest;
}

SharedCharge Store::lend() {
    const std::lock_guard lock(mutex_);
    if (own_.amount() != 0 || !shared_) shared_ = std::make_shared<Charge>(std::move(own_));
    return shared_;
}

void Store::borrow(SharedCharge contents, std::shared_ptr<void> owner) {
    const std::lock_guard lock(mutex_);
    first_.reset();
    others_.clear();
    least_ = 0;
    own_.resize(0);
    shared_ = std::move(contents);
    owner_.swap(owner);
}

}  // namespace goldpipe::host
