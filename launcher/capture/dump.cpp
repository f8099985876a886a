#include "launcher/capture/dump.h"

#include "launcher/capture/call_text.h"
#include "transport/wire/capture_records.h"

namespace goldpipe::launcher {
namespace {

using wire::Record;

/// Enough for any shader that a person would read.
constexpr std::size_t kLongestShown = 256 << 10;

template <typename T>
T field_of(std::string_view body) {
    T value{};
    body.copy(reinterpret_cast<char*>(&value), sizeof(value));
    return value;
}

}  // namespace

void dump_capture(CaptureReader& reader, std::ostream& out,
                  std::optional<std::uint64_t> last_frame) {
    const CaptureInfo& info = reader.info();
    out << "# " << quoted_text(info.program) << " on " << info.display.extent.width << 'x'
        << info.display.extent.height << ", recorded by " << quoted_text(info.written_by) << '\n';

    std::uint32_t stream = 0;
    while (out && reader.frames() != last_frame) {
        const std::optional<wire::Header> header = reader.next();
        if (!header) return;
        const std::string body = reader.take_start(kLongestShown);
        switch (Record{header->tag}) {
        case Record::kStream: stream = field_of<std::uint32_t>(body); break;
        case Record::kOpen: out << "# stream " << stream << " opens\n"; break;
        case Record::kClose: out << "# stream " << stream << " closes\n"; break;
        case Record::kAnchor: out << "# stream " << stream << " keeps a new colour buffer\n"; break;
        case Record::kDisplay: out << "# the display's mode changes\n"; break;
        case Record::kFrame:
            out << "# frame " << reader.frames() << " at "
                << field_of<std::int64_t>(body) / 1'000'000 << " ms\n";
            break;
        default: out << stream << ": " << describe_call(*header, body) << '\n';
        }
    }
}

}  // namespace goldpipe::launcher
