#include "host_decoder/memory/ledger.h"

namespace goldpipe::host {

Hold Ledger::open(ObjectKind kind, GLuint name, const std::shared_ptr<Remains>& maker) {
    const std::lock_guard lock(mutex_);
    Hold& store = stores_of(kind)[name];
    if (!store) {
        store = kind == ObjectKind::kBuffer ? std::make_shared<Store>(memory_, kind, name, maker)
                                            : std::make_shared<Store>(memory_, kind, name);
    }
    return store;
}

Hold Ledger::close(ObjectKind kind, GLuint name) {
    const std::lock_guard lock(mutex_);
    Stores& stores = stores_of(kind);
    const auto entry = stores.find(name);
    if (entry == stores.end()) return nullptr;
    Hold store = std::move(entry.value());
    stores.erase(entry);
    store->is_deleted.store(true, std::memory_order_release);
    if (doubters_ != 0 && store->is_listed) doubted_.push_back(store);
    return store;
}

void Ledger::linger(GLuint program) {
    const Hold store = find(ObjectKind::kProgram, program);
    const std::lock_guard lock(mutex_);
    if (store && !store->is_deleted.exchange(true)) lingering_.push_front(store);
}

void Ledger::sweep(const std::function<bool(GLuint)>& exists, std::size_t most) {
    std::unique_lock lock(mutex_);
    for (most = std::min(most, lingering_.size()); most != 0 && !lingering_.empty(); --most) {
        const Hold program = lingering_.front().lock();
        lingering_.pop_front();
        if (!program) continue;
        lock.unlock();
        const bool is_there = exists(program->name);
        lock.lock();
        Stores& programs = stores_of(ObjectKind::kProgram);
        const auto entry = programs.find(program->name);
        if (entry == programs.end() || entry->second != program) continue;
        if (is_there) {
            lingering_.push_back(program);
        } else {
            programs.erase(entry);
        }
    }
}

void Ledger::begin_doubt() {
    const std::lock_guard lock(mutex_);
    ++doubters_;
}

void Ledger::end_doubt() {
    const std::lock_guard lock(mutex_);
    if (--doubters_ == 0) doubted_.clear();
}

Hold Ledger::open_doubted(GLuint texture) {
    std::unique_lock lock(mutex_);
    const auto kept =
        std::ranges::find_if(doubted_, [&](const Hold& each) { return each->name == texture; });
    if (kept != doubted_.end()) return *kept;
    lock.unlock();
    return open(ObjectKind::kTexture, texture);
}

void Ledger::remember(std::uint64_t number, const Hold& store) {
    const std::lock_guard lock(mutex_);
    remembered_[{store->kind, number}] = store;
    if (remembered_.size() <= 2 * remembered_when_swept_) return;
    std::erase_if(remembered_, [](const auto& each) { return each.second.expired(); });
    remembered_when_swept_ = remembered_.size();
}

Hold Ledger::recall(ObjectKind kind, std::uint64_t number) const {
    const std::lock_guard lock(mutex_);
    const auto entry = remembered_.find({kind, number});
    return entry != remembered_.end() ? entry->second.lock() : nullptr;
}

}  // namespace goldpipe::host
