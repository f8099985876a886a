// A guest that says what the composer never would about the host's window.

#include "tests/protocol/raw_guest.h"

namespace goldpipe::test {
namespace {

using Shape = wire::Cursor::Shape;

class WindowMessages : public RendererTest {};
INSTANTIATE_TEST_SUITE_P(Bad, WindowMessages, testing::Values("shm"));

TEST_P(WindowMessages, ACursorWithTooFewPixelsEndsTheConnection) {
    const auto stream = connect();
    message::SetCursor(*stream, {Shape::kPicture, {16, 16}}, std::vector<std::uint32_t>(255));
    expect_cut_off(*stream, "SetCursor: a cursor has a value that is out of range");
}

TEST_P(WindowMessages, ACursorWithNegativeSidesEndsTheConnection) {
    const auto stream = connect();
    message::SetCursor(*stream, {Shape::kPicture, {-2, -2}, -1, -1}, std::vector<std::uint32_t>(4));
    expect_cut_off(*stream, "SetCursor: a cursor has a value that is out of range");
}

TEST_P(WindowMessages, TextPastTheLimitEndsTheConnection) {
    const auto stream = connect();
    message::WriteClipboard(*stream, std::vector<std::byte>(wire::kLongestClipboard));
    EXPECT_EQ(std::string(message::ReadClipboard(*stream)), "");
    message::WriteClipboard(*stream, std::vector<std::byte>(wire::kLongestClipboard + 1));
    expect_cut_off(*stream, "WriteClipboard: the clipboard takes at most 256 KiB");
}

TEST_P(WindowMessages, DamageMayBeAnywhereButNotInTooManyPieces) {
    const auto stream = connect();
    const wire::Layer layer{.colour = {1, 2, 3, 255}, .destination = Rect::at(0, 0, 8, 8)};
    for (const Rect damage : {Rect{INT32_MIN, INT32_MIN, INT32_MAX, INT32_MAX}, Rect{9, 9, 1, 1}}) {
        message::NoteChanges(*stream, {&damage, 1}, true);
        message::Compose(*stream, {&layer, 1});
    }
    stream->drain();
    message::NoteChanges(*stream, std::vector<Rect>(wire::kMostDamageRects + 1), false);
    expect_cut_off(*stream, "NoteChanges: it has too much damage");
}

}  // namespace
}  // namespace goldpipe::test
