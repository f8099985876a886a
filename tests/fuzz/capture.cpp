// A capture's file, through the reader and the printer of --dump. Few changes would get past the
// checksums, so the input is also taken for what is inside them.
#include <sys/mman.h>

#include <sstream>

#include "launcher/capture/dump.h"
#include "launcher/capture/file_reader.h"
#include "launcher/capture/file_writer.h"
#include "launcher/files/output_file.h"
#include "tests/fuzz/target.h"

namespace goldpipe::test {
namespace {

using namespace launcher;

/// A small file can unpack to millions of calls. The dump ends when this is full.
class Page : public std::streambuf {
public:
    Page() { setp(room_.begin(), room_.end()); }
    [[nodiscard]] std::string_view text() const { return {pbase(), pptr()}; }

private:
    std::array<char, 64 << 10> room_{};
};

void dump(const Descriptor& file) {
    ::lseek(file.get(), 0, SEEK_SET);
    Page page;
    std::ostream text(&page);
    try {
        CaptureReader reader(Descriptor(::dup(file.get())), "input");
        dump_capture(reader, text, {});
    } catch (const BadCapture&) {
    }
    // Nothing in a file can drive the terminal.
    require(std::ranges::none_of(page.text(), [](unsigned char each) {
        return (each < ' ' && each != '\n') || each >= 0x7f;
    }));
}

}  // namespace
}  // namespace goldpipe::test

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace goldpipe;
    using namespace goldpipe::test;
    const Descriptor raw(::memfd_create("raw", 0));
    require(::write(raw.get(), data, size) == static_cast<ssize_t>(size));
    dump(raw);

    const Descriptor wrapped(::memfd_create("wrapped", 0));
    require(launcher::write_all(wrapped.get(), launcher::encode_preamble({})));
    launcher::CaptureWriter writer(Descriptor(::dup(wrapped.get())));
    writer.write(input_of(data, size));
    writer.flush();
    dump(wrapped);
    return 0;
}
