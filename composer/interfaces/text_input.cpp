// zwp_text_input_v3, whose input method is the host's. That one knows nothing of a field's
// contents or purpose, so those go unused.

#include "composer/interfaces/globals.h"
#include "composer/protocol/text-input-server.h"
#include "composer/server/composer.h"

namespace goldpipe::compositor {
namespace {

class TextInput : public Resource, public SeatObserver {
public:
    static constexpr const wl_interface* kInterface = &zwp_text_input_v3_interface;
    using Resource::Resource;

    template <bool Is>
    void set_enabled() {
        pending_ = {.is_enabled = Is && !surface_.expired()};
    }
    void set_caret(int x, int y, int width, int height) {
        pending_.caret = Rect::at(x, y, width, height);
    }

    void commit() {
        ++commits_;
        const bool was_enabled = std::exchange(is_enabled_, pending_.is_enabled);
        if (is_enabled_ && !surface_.expired()) {
            const std::optional<Placed> placed = composer.scene.find(surface_.lock().get());
            composer.host.take_text(placed ? placed->on_display(pending_.caret) : Rect());
        } else if (was_enabled) {
            composer.host.take_text(std::nullopt);
        }
    }

    static constexpr struct zwp_text_input_v3_interface kRequests {
        on<&TextInput::destroy>, on<&TextInput::set_enabled<true>>,
            on<&TextInput::set_enabled<false>>, ignored, ignored, ignored,
            on<&TextInput::set_caret>, on<&TextInput::commit>
    };

private:
    void created() override {
        composer.seat.observers.push_back(shared(this));
        focus_changed();
    }
    void gone() override { stop(); }

    void stop() {
        pending_ = {};
        if (std::exchange(is_enabled_, false)) composer.host.take_text(std::nullopt);
    }

    void focus_changed() override {
        const Keyboard& keyboard = composer.seat.keyboard;
        stop();
        if (const auto left = surface_.lock(); left && left->get() != nullptr)
            send(zwp_text_input_v3_send_leave, left->get());
        surface_ = keyboard.client() == client() ? keyboard.surface() : nullptr;
        if (const auto entered = surface_.lock())
            send(zwp_text_input_v3_send_enter, entered->get());
    }

    void text_entered(const std::string& text, bool is_draft) override {
        if (!is_enabled_) return;
        is_draft
            ? send(zwp_text_input_v3_send_preedit_string, text.c_str(), text.size(), text.size())
            : send(zwp_text_input_v3_send_commit_string, text.c_str());
        send(zwp_text_input_v3_send_done, commits_);
    }

    struct {
        bool is_enabled = false;
        Rect caret;
    } pending_;
    std::weak_ptr<Surface> surface_;
    bool is_enabled_ = false;
    std::uint32_t commits_ = 0;
};

struct TextInputs : Resource {
    static constexpr const wl_interface* kInterface = &zwp_text_input_manager_v3_interface;
    using Resource::Resource;

    void get_text_input(std::uint32_t id, wl_resource* /*seat*/) { create_child<TextInput>(id); }

    static constexpr struct zwp_text_input_manager_v3_interface kRequests {
        on<&TextInputs::destroy>, on<&TextInputs::get_text_input>
    };
};

}  // namespace

void offer_text_input(wl_display* display, Composer& composer) {
    add_global<TextInputs>(display, composer, 1);
}

}  // namespace goldpipe::compositor
