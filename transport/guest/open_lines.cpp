#include "transport/guest/open_lines.h"

#include "transport/guest/timeline.h"

namespace goldpipe::guest {

class OpenLines::WatchedPipe final : public Pipe {
    template <typename Work>
    auto guarded(Work work) {
        const Uncancellable uncancellable;
        try {
            return work();
        } catch (const std::runtime_error&) {
            if (!is_hung_up_) lines_.lose();
            throw;
        }
    }

public:
    WatchedPipe(OpenLines& lines, std::list<Entry>::iterator entry, std::unique_ptr<Pipe> pipe)
        : lines_(lines), entry_(entry), pipe_(std::move(pipe)) {}
    ~WatchedPipe() override {
        const std::lock_guard lock(lines_.mutex);
        lines_.entries_.erase(entry_);
    }

    std::span<std::byte> writable(std::size_t at_least) override {
        return guarded([&] { return pipe_->writable(at_least); });
    }
    void commit(std::size_t size, bool more_follows) override {
        guarded([&] { pipe_->commit(size, more_follows); });
    }
    void commit_request(std::size_t size) override {
        guarded([&] { pipe_->commit_request(size); });
    }
    std::span<const std::byte> readable(std::size_t at_least) override {
        return guarded([&] { return pipe_->readable(at_least); });
    }
    void consume(std::size_t size) override {
        guarded([&] { pipe_->consume(size); });
    }
    [[nodiscard]] bool is_socket() const override { return pipe_->is_socket(); }
    void send_directly(std::span<const std::byte> bytes) override {
        guarded([&] { pipe_->send_directly(bytes); });
    }
    std::size_t receive_directly(std::span<std::byte> room) override {
        return guarded([&] { return pipe_->receive_directly(room); });
    }
    [[nodiscard]] const Descriptor& lifeline() const override { return pipe_->lifeline(); }
    void hang_up() override {
        is_hung_up_ = true;
        pipe_->hang_up();
    }

private:
    OpenLines& lines_;
    const std::list<Entry>::iterator entry_;
    const std::unique_ptr<Pipe> pipe_;
    std::atomic<bool> is_hung_up_ = false;
};

client::Line OpenLines::watch(client::Line line) {
    std::list<Entry> added{
        {line.lifeline.get(), line.pipe.get(), FileIdentity::of(line.lifeline->get())}};
    if (line.pipe)
        line.pipe = std::make_unique<WatchedPipe>(*this, added.begin(), std::move(line.pipe));
    const std::lock_guard lock(mutex);
    if (is_lost_ && line.pipe) line.pipe->hang_up();
    entries_.splice(entries_.end(), added);
    return line;
}

void OpenLines::lose() {
    const std::lock_guard lock(mutex);
    if (is_lost_.exchange(true)) return;
    ++news_count;
    for (const auto& [lifeline, pipe, file] : entries_) {
        if (pipe != nullptr) {
            pipe->hang_up();
        } else {
            ::shutdown(lifeline->get(), SHUT_RDWR);
        }
    }
}

void OpenLines::check_descriptors() {
    std::unique_lock lock(mutex);
    bool are_ours = true;
    for (const auto& [lifeline, pipe, file] : entries_) {
        if (FileIdentity::of(lifeline->get()) == file) continue;
        static_cast<void>(lifeline->release());
        are_ours = false;
    }
    lock.unlock();
    if (!are_ours) lose();
}

void OpenLines::disown() {
    is_lost_ = true;
    for (const auto& [lifeline, pipe, file] : entries_) {
        const bool is_ours = FileIdentity::of(lifeline->get()) == file;
        if (const int fd = lifeline->release(); is_ours) ::close(fd);
    }
}

}  // namespace goldpipe::guest
