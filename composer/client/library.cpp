// libgoldpipe_composer, which goldpipe/composer.h declares.

#include <poll.h>

#include <cmath>
#include <deque>

#include "composer/client/surface_window.h"
#include "goldpipe/composer.h"
#include "transport/system/random.h"

namespace goldpipe::composer {

using wayland::Connection;
using wayland::Proxy;

struct Client::State {
    static void note_input(void* client, goldpipe_layer* layer, std::uint32_t kind,
                           std::uint32_t code, std::uint32_t is_down, wl_fixed_t x, wl_fixed_t y);
    std::optional<InputEvent> take_input();

    std::mutex mutex;  ///< Guards all that follows. Events are dispatched under it.
    Connection connection{Connection::connect()};
    std::map<const goldpipe_layer*, std::weak_ptr<Layer::State>> layers;
    std::deque<std::pair<std::weak_ptr<Layer::State>, InputEvent>> inputs;
};

struct Layer::State {
    State(std::shared_ptr<Connection> owner, std::string secret)
        : connection(std::move(owner)),
          token(std::move(secret)),
          proxy(goldpipe_composer_create_layer(connection->composer, token.c_str())) {}
    State(const State&) = delete;
    State& operator=(const State&) = delete;
    ~State() {
        window.reset();  // It waits for its last frame, which needs the layer.
        goldpipe_layer_destroy(proxy);
        wl_display_flush(connection->display.get());
    }

    std::shared_ptr<Connection> connection;
    std::string token;
    goldpipe_layer* proxy;
    std::shared_ptr<ANativeWindow> window;
};

namespace {

void require_argument(bool condition, const char* rule) {
    if (!condition) throw std::invalid_argument(rule);
}

}  // namespace

void Client::State::note_input(void* client, goldpipe_layer* layer, std::uint32_t kind,
                               std::uint32_t code, std::uint32_t is_down, wl_fixed_t x,
                               wl_fixed_t y) {
    constexpr std::size_t kMostInputs = 4096;
    State& self = *static_cast<State*>(client);
    if (self.inputs.size() == kMostInputs) self.inputs.pop_front();
    self.inputs.emplace_back(self.layers[layer], InputEvent{{},
                                                            static_cast<InputEvent::Kind>(kind),
                                                            code,
                                                            is_down != 0,
                                                            wl_fixed_to_double(x),
                                                            wl_fixed_to_double(y)});
}

std::optional<InputEvent> Client::State::take_input() {
    const std::lock_guard lock(mutex);
    connection.dispatch(std::chrono::nanoseconds(0));
    while (!inputs.empty()) {
        auto [layer, event] = std::move(inputs.front());
        inputs.pop_front();
        event.layer.state_ = layer.lock();
        if (event.layer.state_) return std::move(event);
    }
    return std::nullopt;
}

ANativeWindow* Layer::getSurface() const {
    return state_ ? state_->window.get() : nullptr;
}

const std::string& Layer::getToken() const {
    require_argument(state_ != nullptr, "the layer was not made by a client");
    return state_->token;
}

template <typename Request, typename... Arguments>
Transaction& Transaction::add(const Layer& layer, Request request, Arguments... arguments) {
    changes_.emplace_back(layer, [=](void* transaction, void* proxy) {
        request(static_cast<goldpipe_transaction*>(transaction),
                static_cast<goldpipe_layer*>(proxy), arguments...);
    });
    return *this;
}

Transaction& Transaction::show(const Layer& layer, bool is_visible) {
    return add(layer, goldpipe_transaction_set_visible, is_visible);
}

Transaction& Transaction::setZ(const Layer& layer, int z) {
    return add(layer, goldpipe_transaction_set_z, z);
}

Transaction& Transaction::setPosition(const Layer& layer, int x, int y) {
    return add(layer, goldpipe_transaction_set_position, x, y);
}

Transaction& Transaction::setCrop(const Layer& layer, const android_native_rect_t& crop) {
    return add(layer, goldpipe_transaction_set_crop, crop.left, crop.top, crop.right, crop.bottom);
}

Transaction& Transaction::setTransform(const Layer& layer, int transform) {
    require_argument(transform >= 0 && transform <= HAL_TRANSFORM_ROT_270,
                     "a transform is from 0 to 7");
    return add(layer, goldpipe_transaction_set_transform, transform);
}

Transaction& Transaction::setSize(const Layer& layer, int width, int height) {
    require_argument(
        (width == 0 && height == 0) ||
            (width > 0 && height > 0 && kEverywhere.contains(Rect::of({width, height}))),
        "a layer's sides are both positive and under 2^30, or both zero");
    return add(layer, goldpipe_transaction_set_size, width, height);
}

Transaction& Transaction::setAlpha(const Layer& layer, float alpha) {
    require_argument(alpha >= 0 && alpha <= 1, "an alpha is from 0 to 1");
    return add(layer, goldpipe_transaction_set_alpha, std::lround(alpha * 255));
}

Transaction& Transaction::setBlend(const Layer& layer, Blend blend) {
    return add(layer, goldpipe_transaction_set_blend, static_cast<std::uint32_t>(blend));
}

Transaction& Transaction::setColour(const Layer& layer, std::uint32_t rgba) {
    return add(layer, goldpipe_transaction_set_colour, rgba);
}

Transaction& Transaction::setTakesInput(const Layer& layer, bool takes_input) {
    const auto request = [](goldpipe_transaction* transaction, goldpipe_layer* proxy, bool takes) {
        if (goldpipe_layer_get_version(proxy) < GOLDPIPE_LAYER_INPUT_SINCE_VERSION)
            throw std::runtime_error("this composer is too old to give a layer input");
        goldpipe_transaction_set_takes_input(transaction, proxy, takes);
    };
    return add(layer, request, takes_input);
}

Client::Client() : state_(std::make_shared<State>()) {
    if (state_->connection.composer == nullptr) {
        throw std::runtime_error(
            "the Wayland compositor is not goldpipe's (start the program with `goldpipe run`)");
    }
}

DisplayInfo Client::getDisplayInfo() const {
    const std::lock_guard lock(state_->mutex);
    state_->connection.dispatch(std::chrono::nanoseconds(0));
    const auto [extent, dpi, refresh, has_window] = state_->connection.screen;
    return {extent.width, extent.height, static_cast<int>(dpi), std::chrono::nanoseconds(refresh),
            has_window != 0};
}

Layer Client::createLayer() {
    Layer layer;
    layer.state_ = std::make_shared<Layer::State>(
        std::shared_ptr<Connection>(state_, &state_->connection), random_token());
    // Another process may be told the token as soon as this returns.
    const std::lock_guard lock(state_->mutex);
    static constexpr goldpipe_layer_listener kListener{State::note_input};
    goldpipe_layer_add_listener(layer.state_->proxy, &kListener, state_.get());
    std::erase_if(state_->layers, [](const auto& each) { return each.second.expired(); });
    state_->layers[layer.state_->proxy] = layer.state_;
    const Connection& connection = state_->connection;
    connection.wait_for(wl_display_sync(connection.wrap(connection.display.get()).get()));
    return layer;
}

Layer Client::createSurface(int width, int height, int format) {
    Layer layer = createLayer();
    layer.state_->window = adoptSurface(layer.getToken(), width, height, format);
    return layer;
}

std::shared_ptr<ANativeWindow> Client::adoptSurface(const std::string& token, int width, int height,
                                                    int format) {
    require_argument(
        BufferLayout::of(PixelFormat{format}, {width, height}) && format != HAL_PIXEL_FORMAT_BLOB,
        "no surface can have that size and format");
    const Connection& connection = state_->connection;
    const std::shared_ptr<wl_surface> surface(
        wl_compositor_create_surface(connection.compositor),
        [client = state_](wl_surface* each) { wl_surface_destroy(each); });
    // Input is for the windows below.
    const Proxy<wl_region> nowhere(wl_compositor_create_region(connection.compositor),
                                   wl_region_destroy);
    wl_surface_set_input_region(surface.get(), nowhere.get());
    goldpipe_composer_fill_layer(connection.composer, surface.get(), token.c_str());
    return wayland::SurfaceWindow::create(connection.display, surface, {width, height},
                                          PixelFormat{format});
}

void Client::apply(const Transaction& transaction) {
    send(transaction, false);
}

void Client::applyAndWait(const Transaction& transaction) {
    send(transaction, true);
}

std::optional<InputEvent> Client::readInput(std::chrono::milliseconds timeout) {
    using Clock = std::chrono::steady_clock;
    // It waits without the lock, and another thread may read the event from the socket meanwhile.
    constexpr std::chrono::milliseconds kLongestWait{10};
    const Clock::time_point start = Clock::now();
    while (true) {
        if (std::optional<InputEvent> event = state_->take_input()) return event;
        const auto left =
            timeout - std::chrono::floor<std::chrono::milliseconds>(Clock::now() - start);
        if (left.count() <= 0) return std::nullopt;
        pollfd socket{wl_display_get_fd(state_->connection.display.get()), POLLIN};
        ::poll(&socket, 1, std::min(left, kLongestWait).count());
    }
}

void Client::send(const Transaction& transaction, bool waits) {
    const Connection& connection = state_->connection;
    for (const auto& [layer, change] : transaction.changes_) {
        require_argument(layer.state_ && layer.state_->connection.get() == &connection,
                         "a layer is not one of this client's");
    }
    const std::lock_guard lock(state_->mutex);
    goldpipe_transaction* const proxy = goldpipe_composer_create_transaction(connection.composer);
    for (std::size_t i = 0; const auto& [layer, change] : transaction.changes_) {
        change(proxy, layer.state_->proxy);
        if (++i % 64 == 0)
            connection.flush();  // libwayland gives up if its buffer cannot be emptied.
    }
    wl_callback* const callback = goldpipe_transaction_apply(proxy);
    if (waits) return connection.wait_for(callback);
    wl_callback_destroy(callback);
    connection.dispatch(std::chrono::nanoseconds(0));
}

}  // namespace goldpipe::composer
