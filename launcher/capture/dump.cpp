#include "launcher/capture/dump.h"

#include <vector>

#include "host_decoder/public/renderer_process.h"
#include "launcher/capture/call_text.h"
#include "launcher/capture/dump_fields.h"
#include "launcher/capture/egl_text.h"
#include "transport/api/opcodes.h"
#include "transport/pipe/errors.h"
#include "transport/wire/capture_records.h"
#include "transport/wire/reader.h"
#include "transport/wire/writer.h"

namespace goldpipe::launcher {
namespace {

using host::Explanation;
using wire::Record;

/// Enough for any shader that a person would read.
constexpr std::size_t kLongestShown = 256 << 10;
/// The renderer's answers to this many commands fit into the pipe, so neither side is held up.
constexpr std::size_t kBatch = Pipe::kMaxWindow / (4 * Explanation::kLongestReply);

/// What asks for the log of a shader or a program that this command builds.
std::optional<Op> inquiry_after(Op op) {
    if (op == Op::kCompileShader) return Op::kReflectShader;
    const bool links = op == Op::kLinkProgram || op == Op::kLinkCached || op == Op::kProgramBinary;
    return links ? std::optional(Op::kReflectProgram) : std::nullopt;
}

class Dump {
public:
    Dump(CaptureReader& reader, std::ostream& out, const DumpSettings& settings)
        : reader_(reader), out_(out), settings_(settings) {
        if (settings.renderer == nullptr) return;
        commands_.emplace(*settings.renderer);
        answers_.emplace(*settings.renderer);
    }

    bool run() {
        try {
            while (out_ && reader_.frames() != settings_.last_frame) {
                const std::optional<wire::Header> header = reader_.next();
                if (!header) break;
                add(*header);
                if (waiting_.size() == kBatch) print_waiting();
            }
        } catch (const BadCapture&) {
            print_waiting();
            throw;
        }
        print_waiting();
        return settings_.renderer == nullptr || answers_;
    }

private:
    struct Message {
        wire::Header header;
        std::string start;  ///< Of its body.
        std::uint64_t frames;
    };

    struct Answer {
        Explanation explanation;
        std::string reply;  ///< From its header on.
    };

    /// A renderer that has stopped may still have left answers.
    void tell(const auto& work) {
        try {
            if (commands_) work(*commands_);
        } catch (const PipeClosed&) {
            commands_.reset();
        }
    }

    void add(const wire::Header& header) {
        const bool is_passed_on = Record{header.tag} != Record::kFrame;
        const auto pass_on = [&](const void* data, std::size_t size) {
            if (is_passed_on) tell([&](wire::Writer& writer) { writer.write(data, size); });
        };
        Message message{header, {}, reader_.frames()};
        pass_on(&header, sizeof(header));
        for (std::string_view part; !(part = reader_.take_some()).empty();) {
            message.start += part.substr(0, kLongestShown - message.start.size());
            pass_on(part.data(), part.size());
        }
        if (const std::optional<Op> inquiry = inquiry_after(Op{header.tag})) {
            std::string_view fields = message.start;
            tell([&](wire::Writer& writer) {
                writer.message(static_cast<std::uint32_t>(*inquiry), take<std::uint32_t>(fields));
            });
        }
        waiting_.push_back(std::move(message));
    }

    void print_waiting() {
        tell([](wire::Writer& writer) { writer.flush(); });
        for (const Message& message : std::exchange(waiting_, {}))
            message.header.tag < static_cast<std::uint32_t>(Record::kStream)
                ? print_call(message)
                : print_record(message);
    }

    Answer receive() {
        const wire::Header header = answers_->header();
        if (header.size > 2 * Explanation::kLongestReply) throw PipeClosed("it talks nonsense");
        std::string bytes(header.size, '\0');
        answers_->read(std::as_writable_bytes(std::span(bytes)));
        std::string_view rest = bytes;
        return {take<Explanation>(rest), std::string(take_payload(rest))};
    }

    void explain(Op op, CallText& text) {
        const auto [explanation, reply] = receive();
        const std::optional<Op> inquiry = inquiry_after(op);
        const std::string reflection = inquiry ? receive().reply : "";
        if (explanation.was_executed == 0) {
            text.add_failure("not executed: its stream has been dropped");
        } else if (explanation.gl_error != 0) {
            text.add_failure(gl_error_name(explanation.gl_error));
        } else {
            inquiry ? describe_build(reflection, text) : describe_reply(op, reply, text);
        }
    }

    void print_call(const Message& message) {
        const Op op{message.header.tag};
        CallText text = op == Op::kNoteEglCall
                            ? describe_egl_call(message.start)
                            : CallText{describe_call(message.header, message.start)};
        try {
            if (answers_) explain(op, text);
        } catch (const std::runtime_error&) {
            answers_.reset();
            commands_.reset();
            text.add_failure("the renderer stopped here");
        }
        if (settings_.only_errors && !text.has_failed) return;
        // Once, before the first of a frame's errors.
        if (settings_.only_errors && std::exchange(frame_named_, message.frames) != message.frames)
            out_ << "# in frame " << message.frames + 1 << '\n';
        out_ << stream_ << ": " << text.call << (text.outcome.empty() ? "" : " -> ") << text.outcome
             << '\n';
    }

    void print_record(const Message& message) {
        std::string_view body = message.start;
        const Record record{message.header.tag};
        if (record == Record::kStream) stream_ = take<std::uint32_t>(body);
        if (settings_.only_errors) return;
        switch (record) {
        case Record::kStream:
        case Record::kEnd: break;
        case Record::kOpen: out_ << "# stream " << stream_ << " opens\n"; break;
        case Record::kClose: out_ << "# stream " << stream_ << " closes\n"; break;
        case Record::kAnchor:
            out_ << "# stream " << stream_ << " keeps a new colour buffer\n";
            break;
        case Record::kDisplay: out_ << "# the display's mode changes\n"; break;
        case Record::kFrame:
            out_ << "# frame " << message.frames << " at " << take<std::int64_t>(body) / 1'000'000
                 << " ms\n";
            break;
        default: out_ << "# a record of no known kind\n";
        }
    }

    CaptureReader& reader_;
    std::ostream& out_;
    const DumpSettings& settings_;
    std::optional<wire::Writer> commands_;
    std::optional<wire::Reader> answers_;
    std::vector<Message> waiting_;
    std::uint32_t stream_ = 0;
    std::optional<std::uint64_t> frame_named_;
};

}  // namespace

bool dump_capture(CaptureReader& reader, std::ostream& out, const DumpSettings& settings) {
    const CaptureInfo& info = reader.info();
    if (!settings.only_errors) {
        out << "# " << quoted_text(info.program) << " on " << info.display.extent.width << 'x'
            << info.display.extent.height << ", recorded by " << quoted_text(info.written_by)
            << '\n';
    }
    return Dump(reader, out, settings).run();
}

}  // namespace goldpipe::launcher
