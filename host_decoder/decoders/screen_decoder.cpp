#include "host_decoder/decoders/screen_decoder.h"

#include "host_decoder/gl/answers.h"
#include "host_decoder/state/guest.h"

namespace goldpipe::host {

ScreenDecoder::~ScreenDecoder() {
    if (is_composer_) --guest_.screen.composers;
    if (is_reporter_) --guest_.screen.reports.reporters;
}

void ScreenDecoder::describe_screen() {
    answer::DescribeScreen(call_, guest_.screen.describe());
}

void ScreenDecoder::compose(std::span<const wire::Layer> placements) {
    if (placements.size() > wire::kMostLayers) throw ProtocolError("it has too many layers");

    Changes changes = std::exchange(changes_, {});
    std::vector<Layer> layers;
    for (const wire::Layer& placement : placements) {
        Layer layer{placement, guest_.buffers.find_picture(placement.buffer)};
        // A buffer may have been freed since the guest sent this, and then its layer has gone.
        if (!layer.buffer && placement.buffer != wire::BufferKey{}) {
            changes.lends = false;
            continue;
        }
        if (!placement.is_valid(layer.buffer ? layer.buffer->shape.extent : Extent())) {
            throw ProtocolError("a layer has a value that is out of range");
        }
        if (layer.buffer && layer.buffer->shape.format == PixelFormat::kRgbx8888)
            layer.placement.blend = wire::Blend::kNone;
        layers.push_back(std::move(layer));
    }
    // A composer is about to hear that the buffer's program has gone. Its window's frame around a
    // hole would otherwise be the last picture, and so the screenshot.
    const bool is_skipped = changes.damage && layers.size() != placements.size() && !has_skipped_;
    if (std::exchange(has_skipped_, is_skipped)) changes.damage.reset();
    if (is_skipped) return;
    if (!is_scanout_ && !std::exchange(is_composer_, true)) ++guest_.screen.composers;
    current_.step_aside([&](Workbench& bench) {
        guest_.screen.compose(bench, compositor_, std::move(layers), std::move(changes));
    });
}

void ScreenDecoder::note_changes(std::span<const Rect> damage, bool lends) {
    if (damage.size() > wire::kMostDamageRects) throw ProtocolError("it has too much damage");
    changes_ = {std::vector<Rect>(damage.begin(), damage.end()), lends};
}

void ScreenDecoder::set_input_wishes(wire::InputWishes wishes) {
    if (wishes.pointer > wire::InputWishes::Pointer::kLocked)
        throw ProtocolError("there is no such way to hold the pointer");
    guest_.screen.request(&Desktop::Requests::wishes, wishes);
}

void ScreenDecoder::move_pointer(std::int32_t x, std::int32_t y) {
    guest_.screen.request(&Desktop::Requests::pointer_place, Rect::at(x, y, 1, 1));
}

void ScreenDecoder::set_cursor(wire::Cursor cursor, std::span<const std::uint32_t> pixels) {
    constexpr Rect kLargest = Rect::of({wire::Cursor::kLargestSide, wire::Cursor::kLargestSide});
    const Rect picture = Rect::of(cursor.extent);
    const bool is_valid = cursor.shape == wire::Cursor::Shape::kPicture
                              ? kLargest.contains(picture) &&
                                    picture.contains(cursor.hot_x, cursor.hot_y) &&
                                    std::ssize(pixels) == picture.width() * picture.height()
                              : cursor.shape <= wire::Cursor::Shape::kRising && pixels.empty();
    if (!is_valid) throw ProtocolError("a cursor has a value that is out of range");
    guest_.screen.request(&Desktop::Requests::cursor, {cursor, {pixels.begin(), pixels.end()}});
}

void ScreenDecoder::write_clipboard(std::span<const std::byte> copied) {
    if (copied.size() > wire::kLongestClipboard)
        throw ProtocolError("the clipboard takes at most 256 KiB");
    guest_.screen.request(&Desktop::Requests::copied,
                          {reinterpret_cast<const char*>(copied.data()), copied.size()});
}

void ScreenDecoder::read_clipboard() {
    answer::ReadClipboard(call_, guest_.screen.desktop.take_offer());
}

void ScreenDecoder::report(std::uint32_t number, wire::InputLoss loss,
                           std::span<const wire::WindowFacts> windows,
                           std::span<const std::byte> titles) {
    if (!std::exchange(is_reporter_, true)) ++guest_.screen.reports.reporters;
    guest_.screen.reports.add(number, loss, windows, titles);
}

void ScreenDecoder::note_presented(std::uint32_t process, std::span<const std::byte> name) {
    guest_.screen.reports.note_presented(process, name);
}

}  // namespace goldpipe::host
