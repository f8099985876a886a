// The user's input devices, and what they have copied.
#pragma once

#include "composer/server/keyboard.h"
#include "composer/server/pointer.h"
#include "composer/server/selection.h"
#include "composer/server/touch.h"

namespace goldpipe::compositor {

class SeatObserver {
public:
    virtual ~SeatObserver() = default;
    /// The keyboard has gone to another surface, or to none.
    virtual void focus_changed() {}
    virtual void selection_changed(Selection& /*selection*/) {}
    /// From the host's input method. A draft is still being composed, and replaces the last one.
    virtual void text_entered(const std::string& /*text*/, bool /*is_draft*/) {}
};

class Seat {
public:
    explicit Seat(Composer& composer);

    void handle(const wire::InputEvent& event);
    /// The user has pressed on the view.
    void click(const std::shared_ptr<View>& view);
    /// As the pointer's, but a finger on one of the client's surfaces will do too.
    bool start_drag(const wl_client* client, Pointer::Drag drag);

    Keyboard keyboard;
    Pointer pointer;
    Touch touch;
    Selection clipboard;
    Selection primary;
    std::vector<std::weak_ptr<SeatObserver>> observers;

private:
    void announce(Selection& selection);
    void add_text(const wire::InputEvent& event);

    Composer& composer_;
    std::string text_;  ///< What has come so far of the input method's.
};

}  // namespace goldpipe::compositor
