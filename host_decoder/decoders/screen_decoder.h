// Decodes the messages for the guest's screen, for one stream.
#pragma once

#include "host_decoder/decoders/current.h"
#include "host_decoder/screen/compositor.h"

namespace goldpipe::host {

class ScreenDecoder {
public:
    /// The stream `is_scanout` of a GPU device, which gives way to any other that composes.
    ScreenDecoder(Call& call, Current& current, Guest& guest, bool is_scanout)
        : call_(call), current_(current), guest_(guest), is_scanout_(is_scanout) {}
    ScreenDecoder(const ScreenDecoder&) = delete;
    ScreenDecoder& operator=(const ScreenDecoder&) = delete;
    ~ScreenDecoder();

    void describe_screen();
    void compose(std::span<const wire::Layer> placements);
    void note_changes(std::span<const Rect> damage, bool lends);

    void set_input_wishes(wire::InputWishes wishes);
    void move_pointer(std::int32_t x, std::int32_t y);
    void set_cursor(wire::Cursor cursor, std::span<const std::uint32_t> pixels);
    void write_clipboard(std::span<const std::byte> copied);
    void read_clipboard();
    void report(std::uint32_t number, wire::InputLoss loss,
                std::span<const wire::WindowFacts> windows, std::span<const std::byte> titles);
    void note_presented(std::uint32_t process, std::span<const std::byte> name);

private:
    Call& call_;
    Current& current_;
    Guest& guest_;
    const bool is_scanout_;
    bool is_composer_ = false;
    bool is_reporter_ = false;
    bool has_skipped_ = false;
    Compositor compositor_;
    Changes changes_;  ///< For the next composition.
};

}  // namespace goldpipe::host
