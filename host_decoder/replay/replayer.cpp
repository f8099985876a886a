#include "host_decoder/replay/replayer.h"

#include "host_decoder/decoders/commands.h"

namespace goldpipe::host {
namespace {

using wire::Record;

/// Where the replies go. It keeps only the start of them.
class Drain final : public Pipe {
public:
    std::span<std::byte> writable(std::size_t /*at_least*/) override { return room_.bytes(); }
    void commit(std::size_t size, bool /*more_follows*/) override {
        const auto part =
            room_.bytes().first(std::min(size, Explanation::kLongestReply - kept.size()));
        kept.insert(kept.end(), part.begin(), part.end());
    }
    std::span<const std::byte> readable(std::size_t /*at_least*/) override {
        throw PipeClosed("nothing comes out of a drain");
    }
    void consume(std::size_t /*size*/) override {}
    [[nodiscard]] const Descriptor& lifeline() const override { return none_; }

    std::vector<std::byte> kept;

private:
    Mapping room_{kMaxWindow};
    Descriptor none_;
};

class Replayer {
public:
    Replayer(Pipe& pipe, Guest& guest, Tally& tally, bool explains)
        : guest_(guest), link_(pipe, tally), explains_(explains) {}

    [[noreturn]] void run() {
        while (true) {
            const auto [tag, size] = link_.reader.header();
            if (size > guest_.quotas.message.limit)
                throw ProtocolError(guest_.quotas.message.complaint);
            const std::span<const std::byte> body = link_.reader.take(size);
            const Pulse::Beat beat(link_.tally.pulse);
            if (tag < static_cast<std::uint32_t>(Record::kStream)) {
                const Explanation explanation = execute(tag, body);
                if (explains_) link_.push(explanation, wire::Bytes(std::span(drain_.kept)));
                drain_.kept.clear();
            } else {
                record_.start(body);
                follow(Record{tag});
            }
        }
    }

private:
    struct Stream {
        Stream(Pipe& drain, Quota& quota) : charge(quota), link(drain, tally) {}

        Charge charge;
        Tally tally;
        Link link;
        std::optional<Commands> commands;
        std::optional<BufferStore::Anchor> anchor;
    };

    void follow(Record record) {
        switch (record) {
        case Record::kStream: number_ = record_.read<std::uint32_t>(); break;
        case Record::kOpen: open(record_.read<wire::ProcessKey>()); break;
        case Record::kClose: close(); break;
        case Record::kAnchor: {
            const auto key = record_.read<wire::BufferKey>();
            const auto shape = record_.read<wire::BufferShape>();
            if (const auto found = streams_.find(number_); found != streams_.end()) {
                set_aside();
                found->second.commands.reset();
                found->second.anchor.emplace(guest_.buffers, shape, key);
            }
            break;
        }
        case Record::kDisplay: guest_.set_display(record_.read<DisplayMode>()); break;
        case Record::kFrame:
            record_.read<std::int64_t>();
            record_.reply({});
            break;
        case Record::kEnd: break;
        default: throw ProtocolError("the capture has a record of no known kind");
        }
        record_.finish();
    }

    void open(const wire::ProcessKey& key) {
        const auto [entry, is_new] = streams_.try_emplace(number_, drain_, guest_.quotas.streams);
        if (!is_new) throw ProtocolError("the capture opens a stream twice");
        Stream& stream = entry->second;
        if (!stream.charge.try_grow(1)) throw ProtocolError(guest_.quotas.streams.complaint);
        stream.commands.emplace(stream.link, guest_.process_for(key));
    }

    void close() {
        set_aside();
        streams_.erase(number_);
    }

    /// Nothing else orders the work of two contexts, since the fences that did are not captured.
    void set_aside() {
        if (running_ != nullptr) std::exchange(running_, nullptr)->suspend(turns_);
    }

    Explanation execute(std::uint32_t opcode, std::span<const std::byte> body) {
        const auto found = streams_.find(number_);
        if (found == streams_.end() || !found->second.commands) return {};
        Commands& commands = *found->second.commands;
        try {
            if (running_ != &commands) {
                set_aside();
                running_ = &commands;
                commands.resume(turns_);
            }
            if (explains_) return {execute_for_error(commands, opcode, body), true};
            commands.replay(opcode, body);
        } catch (const ProtocolError& error) {
            log_line(std::string("the replay drops a stream: ") + error.what());
            close();
        }
        return {};
    }

    /// Asking clears the error, so it is kept here until the program asks too. Nothing may ask
    /// between glBegin and glEnd, and so the errors there count as glEnd's.
    GLenum execute_for_error(Commands& commands, std::uint32_t opcode,
                             std::span<const std::byte> body) {
        Context* context = commands.context();
        const bool was_inside = context != nullptr && context->may_be_in_primitive;
        if (Op{opcode} == Op::kGetError && !was_inside) {
            if (const auto kept = unasked_errors_.extract(context))
                context->errors.raise(kept.mapped());
        }
        commands.replay(opcode, body);

        context = commands.context();
        if (context == nullptr) return GL_NO_ERROR;
        // To find out for sure is itself an error there.
        const bool stays_inside =
            Op{opcode} == Op::kBegin || (was_inside && kDecoders[opcode].is_legal_in_primitive);
        if (stays_inside ? context->may_be_in_primitive : context->is_in_primitive())
            return GL_NO_ERROR;
        const GLenum error = context->errors.take();
        if (error != GL_NO_ERROR) unasked_errors_.emplace(context, error);
        return error;
    }

    Guest& guest_;
    Link link_;
    const bool explains_;
    std::map<const Context*, GLenum> unasked_errors_;
    Call record_{link_.writer, guest_.quotas.message, guest_.transit};
    Drain drain_;
    Uses turns_;
    std::map<std::uint32_t, Stream> streams_;
    std::uint32_t number_ = 0;
    Commands* running_ = nullptr;
};

}  // namespace

void replay(Pipe& pipe, Guest& guest, Tally& tally, bool explains) {
    guest.regions.is_replaying = true;
    try {
        Replayer(pipe, guest, tally, explains).run();
    } catch (const PipeClosed&) {
        // The usual end.
    }
}

}  // namespace goldpipe::host
