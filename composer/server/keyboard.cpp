#include "composer/server/keyboard.h"

#include <linux/input-event-codes.h>

#include "composer/server/composer.h"

namespace goldpipe::compositor {
namespace {

constexpr int kRepeatsASecond = 30;
constexpr int kRepeatDelayMilliseconds = 400;

}  // namespace

void Keyboard::add(const std::shared_ptr<Resource>& device) {
    send_keymap(device);
    devices_.add(device);
    device->send_since(WL_KEYBOARD_REPEAT_INFO_SINCE_VERSION, wl_keyboard_send_repeat_info,
                       kRepeatsASecond, kRepeatDelayMilliseconds);
    if (device->client() == client()) enter(*device);
}

wl_client* Keyboard::client() const {
    return surface() ? surface()->client() : nullptr;
}

void Keyboard::press(std::uint32_t key, bool is_pressed) {
    if (is_pressed == (std::ranges::count(keys_, key) != 0)) return;
    is_pressed ? keys_.push_back(key) : static_cast<void>(std::erase(keys_, key));
    const bool has_new_modifiers = keymap_ && keymap_->update(key, is_pressed);
    if (const auto view = view_.lock(); view && view->on_input)
        view->on_input({wire::InputEvent::Kind::kKey, key, is_pressed});
    for (const auto& device : devices_.of(surface().get())) {
        device->send(wl_keyboard_send_key, composer_.serial(), milliseconds_now(), key, is_pressed);
        if (has_new_modifiers) send_modifiers(*device);
    }
}

bool Keyboard::is_heard() {
    const std::shared_ptr<View> view = view_.lock();
    return (view && view->on_input) || !devices_.of(surface().get()).empty();
}

wl_client* Keyboard::reader() const {
    const std::shared_ptr<View> view = view_.lock();
    return view && view->on_input ? view->input_client : client();
}

Keymap& Keyboard::keymap() {
    return keymap_ ? *keymap_ : keymap_.emplace();
}

void Keyboard::add_symbols(std::span<const std::uint32_t> symbols) {
    informed_ = {};
    keymap().add(symbols);
}

bool Keyboard::press_symbol(std::uint32_t symbol) {
    const std::optional<Keymap::Stroke> stroke = keymap().find(symbol);
    // A layer gets key codes, and knows of no keymap.
    const bool is_layer = !surface();
    if (!stroke || (is_layer && (stroke->group != 0 || stroke->modifiers > Keymap::kShift)))
        return false;

    const auto informed = informed_.of(surface().get());
    for (const auto& device : devices_.of(surface().get())) {
        if (std::ranges::count(informed, device) != 0) continue;
        send_keymap(device);
        send_modifiers(*device);
    }
    press(stroke->key, false);  // It may be down for another symbol, or be repeating.
    const Keymap::Modifiers wanted = keymap_->modifiers_for(symbol, *stroke);
    override_modifiers(wanted != keymap_->modifiers() ? std::optional(wanted) : std::nullopt);
    const bool adds_shift = is_layer && (stroke->modifiers & ~keymap_->modifiers().front()) != 0;
    if (adds_shift) press(KEY_LEFTSHIFT, true);
    press(symbols_[symbol] = stroke->key, true);
    if (adds_shift) press(KEY_LEFTSHIFT, false);
    return true;
}

void Keyboard::release_symbol(std::uint32_t symbol) {
    const auto down = symbols_.find(symbol);
    // A viewer may press "A", let go of Shift, and release "a".
    const std::uint32_t key = down != symbols_.end() ? down->second
                              : symbols_.empty()
                                  ? 0
                                  : keymap_->find(symbol).value_or(Keymap::Stroke()).key;
    if (std::erase_if(symbols_, [key](const auto& each) { return each.second == key; }) == 0)
        return;
    press(key, false);
    override_modifiers(std::nullopt);
}

void Keyboard::override_modifiers(std::optional<Keymap::Modifiers> modifiers) {
    if (std::exchange(override_, modifiers) == modifiers) return;
    for (const auto& device : devices_.of(surface().get())) send_modifiers(*device);
}

void Keyboard::send_keymap(const std::shared_ptr<Resource>& device) {
    const Keymap& now = keymap();
    device->send(wl_keyboard_send_keymap, WL_KEYBOARD_KEYMAP_FORMAT_XKB_V1, now.file.get(),
                 now.size);
    informed_.add(device);
}

void Keyboard::send_modifiers(const Resource& device) {
    const auto [pressed, latched, locked, group] = override_.value_or(keymap_->modifiers());
    device.send(wl_keyboard_send_modifiers, composer_.serial(), pressed, latched, locked, group);
}

void Keyboard::enter(const Resource& device) {
    wl_array keys{std::span(keys_).size_bytes(), 0, keys_.data()};
    device.send(wl_keyboard_send_enter, composer_.serial(), surface()->get(), &keys);
    send_modifiers(device);
}

void Keyboard::refocus() {
    std::shared_ptr<View> chosen;
    for (const std::shared_ptr<View>& view : composer_.scene.views()) {
        if (view->takes_keys && view->is_visible && (view->on_input || !view->surface.expired()) &&
            (!chosen || view->activation >= chosen->activation)) {
            chosen = view;
        }
    }
    const auto entered = chosen && !chosen->on_input ? chosen->surface.lock() : nullptr;
    const std::shared_ptr<View> before = std::exchange(view_, chosen).lock();
    const std::shared_ptr<Surface> left = std::exchange(surface_, entered).lock();
    if (chosen == before && entered == left) return;

    for (const auto& device : devices_.of(left.get()))
        device->send(wl_keyboard_send_leave, composer_.serial(), left->get());
    if (before && before->on_focus) before->on_focus(false);
    if (chosen && chosen->on_focus) chosen->on_focus(true);
    // A client hears of the selections before it gets the keyboard.
    for (const auto& observer : living(composer_.seat.observers)) observer->focus_changed();
    for (const auto& device : devices_.of(entered.get())) enter(*device);
}

}  // namespace goldpipe::compositor
