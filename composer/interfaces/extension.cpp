// The interfaces of protocol/goldpipe.xml.

#include <bit>
#include <cstring>

#include "composer/interfaces/globals.h"
#include "composer/protocol/goldpipe-server.h"
#include "composer/server/composer.h"
#include "goldpipe/android/gralloc.h"
#include "gralloc_goldfish/gralloc/handle.h"
#include "gralloc_goldfish/hardware/status.h"

namespace goldpipe::compositor {
namespace {

constexpr std::size_t kShortestToken = 16;
constexpr int kMostLayersOfAClient = 256;
constexpr std::size_t kMostChanges = 16384;
constexpr std::chrono::seconds kFarthestPresentation{1};

void insist_on_range(bool condition) {
    insist(condition, GOLDPIPE_COMPOSER_ERROR_BAD_VALUE, "an argument is out of range");
}

Transform checked_transform(std::uint32_t number) {
    insist_on_range(number < kTransformCount);
    return Transform{number};
}

Extent checked_size(int width, int height) {
    const Extent size{width, height};
    insist_on_range(size == Extent() ||
                    (width > 0 && height > 0 && kEverywhere.contains(Rect::of(size))));
    return size;
}

/// It has no handle, needs no renderer, and is never drawn.
android::GraphicBuffer empty_buffer() {
    return std::make_shared<ANativeWindowBuffer>(
        ANativeWindowBuffer{.width = 1, .height = 1, .format = HAL_PIXEL_FORMAT_RGBA_8888});
}

class Layer : public Resource {
public:
    static constexpr const wl_interface* kInterface = &goldpipe_layer_interface;
    static constexpr struct goldpipe_layer_interface kRequests { on<&Layer::destroy> };
    using Resource::Resource;

    void set_takes_input(bool takes) {
        if (std::exchange(view->takes_keys, takes) == takes) return;
        view->on_input = nullptr;
        if (!takes) return;
        view->input_client = client();
        view->on_input = [this](const wire::InputEvent& event) { forward(event); };
        view->on_focus = [this](bool has_keyboard) {
            send(goldpipe_layer_send_input, GOLDPIPE_LAYER_INPUT_FOCUS, 0, has_keyboard, 0, 0);
        };
        composer.scene.activate(view);
    }

    const std::shared_ptr<View> view = std::make_shared<View>();

private:
    void forward(const wire::InputEvent& event) const {
        using Kind = wire::InputEvent::Kind;
        // In the order of the protocol's numbers.
        constexpr std::array kKinds{Kind::kKey,    Kind::kButton, Kind::kMotion,
                                    Kind::kScroll, Kind::kLeave,  Kind::kTouch};
        send(goldpipe_layer_send_input, std::ranges::find(kKinds, event.kind) - kKinds.begin(),
             event.code, event.is_pressed, wl_fixed_from_double(event.x),
             wl_fixed_from_double(event.y));
    }

    void gone() override { composer.redraw(); }
};

class Changes : public Resource {
public:
    static constexpr const wl_interface* kInterface = &goldpipe_transaction_interface;
    using Resource::Resource;

    void apply(std::uint32_t callback) {
        composer.submit({std::move(changes_), create_child<Callback>(callback)});
        destroy();
    }
    void set_visible(wl_resource* layer, std::uint32_t is) {
        set(layer, &View::is_visible, is != 0);
    }
    void set_z(wl_resource* layer, int z) { set(layer, &View::z, z); }
    void set_position(wl_resource* layer, int x, int y) {
        set(layer, &View::x, x);
        set(layer, &View::y, y);
    }
    void set_crop(wl_resource* layer, int left, int top, int right, int bottom) {
        set(layer, &View::crop, Rect{left, top, right, bottom});
    }
    void set_transform(wl_resource* layer, std::uint32_t number) {
        set(layer, &View::transform, checked_transform(number));
    }
    void set_size(wl_resource* layer, int width, int height) {
        set(layer, &View::size, checked_size(width, height));
    }
    void set_alpha(wl_resource* layer, std::uint32_t alpha) {
        insist_on_range(alpha <= 255);
        set(layer, &View::alpha, alpha);
    }
    void set_blend(wl_resource* layer, std::uint32_t blend) {
        insist_on_range(blend <= GOLDPIPE_TRANSACTION_BLEND_COVERAGE);
        set(layer, &View::blend, wire::Blend{blend});
    }
    void set_colour(wl_resource* layer, std::uint32_t rgba) {
        set(layer, &View::colour,
            std::bit_cast<std::array<std::uint8_t, 4>>(__builtin_bswap32(rgba)));
    }
    void set_takes_input(wl_resource* layer, std::uint32_t takes) {
        add(layer, [takes](Layer& target) { target.set_takes_input(takes != 0); });
    }

    static constexpr struct goldpipe_transaction_interface kRequests {
        on<&Changes::apply>, on<&Changes::set_visible>, on<&Changes::set_z>,
            on<&Changes::set_position>, on<&Changes::set_crop>, on<&Changes::set_transform>,
            on<&Changes::set_size>, on<&Changes::set_alpha>, on<&Changes::set_blend>,
            on<&Changes::set_colour>, on<&Changes::set_takes_input>
    };

private:
    template <typename Field>
    void set(wl_resource* layer, Field View::*field, std::type_identity_t<Field> value) {
        add(layer, [field, value](Layer& target) { (*target.view).*field = value; });
    }

    void add(wl_resource* layer, auto change) {
        if (changes_.size() == kMostChanges)
            throw std::length_error("a transaction may have 16384 changes");
        changes_.push_back([target = std::weak_ptr(from<Layer>(layer)), change] {
            if (const auto living = target.lock()) change(*living);
        });
    }

    std::vector<std::function<void()>> changes_;
};

class Extension : public Resource, public ScreenObserver {
public:
    static constexpr const wl_interface* kInterface = &goldpipe_composer_interface;
    using Resource::Resource;

    void create_buffer(std::uint32_t id, int fd, wl_array* integers) {
        Descriptor descriptor(fd);
        const std::span parts(static_cast<const int*>(integers->data),
                              integers->size / sizeof(int));
        insist(android::Handle::has_integers(parts), GOLDPIPE_COMPOSER_ERROR_BAD_HANDLE,
               "that is not a gralloc handle");
        // The renderer may have gone in the meantime, which is no fault of the client's, and
        // nothing tells for certain whether it has.
        android::GraphicBuffer buffer = empty_buffer();
        android::status_of([&] { buffer = android::import_buffer(std::move(descriptor), parts); });
        insist(buffer->format != HAL_PIXEL_FORMAT_BLOB, GOLDPIPE_COMPOSER_ERROR_BAD_HANDLE,
               "that is not the handle of a picture");
        ClientBuffer::create(shared(this), id, std::move(buffer), takes_release_fences_);
    }

    void set_acquire_fence(wl_resource* surface, int fd) {
        from<Surface>(surface)->pending.fence = Fence(Descriptor(fd));
    }

    void set_timing(wl_resource* surface, std::uint32_t is_paced, std::uint32_t high,
                    std::uint32_t low) {
        Commit& pending = from<Surface>(surface)->pending;
        const Clock::time_point time(std::chrono::nanoseconds(std::uint64_t{high} << 32 | low));
        pending.is_paced = is_paced != 0;
        pending.not_before =
            time <= Clock::now() + kFarthestPresentation ? time : Clock::time_point();
    }

    void set_mapping(wl_resource* surface, int left, int top, int right, int bottom,
                     std::uint32_t transform, int width, int height) {
        Settings& settings = from<Surface>(surface)->pending.settings;
        settings.crop = {left, top, right, bottom};
        settings.transform = checked_transform(transform);
        settings.size = checked_size(width, height);
    }

    void create_layer(std::uint32_t id, const char* token) {
        insist(std::strlen(token) >= kShortestToken && !find_layer(token),
               GOLDPIPE_COMPOSER_ERROR_BAD_TOKEN, "the token is too short, or in use");
        if (std::ssize(living(layers_)) >= kMostLayersOfAClient) {
            throw std::length_error("a client may have 256 layers");
        }
        const std::shared_ptr<View> view = create_child<Layer>(id)->view;
        view->token = token;
        layers_.push_back(view);
        composer.scene.add(view);
    }

    void fill_layer(wl_resource* resource, const char* token) {
        const std::shared_ptr<Surface> surface = from<Surface>(resource);
        surface->take_role(&goldpipe_layer_interface, {}, GOLDPIPE_COMPOSER_ERROR_ROLE);
        if (const std::shared_ptr<View> view = find_layer(token)) {
            view->surface = surface;
            composer.redraw();
        }
    }

    void create_transaction(std::uint32_t id) { create_child<Changes>(id); }
    void forgo_release_fences() { takes_release_fences_ = false; }

    void cover_x11_window(wl_resource* resource, std::uint32_t window) {
        const std::shared_ptr<Surface> surface = from<Surface>(resource);
        insist_on_range(window != 0);
        surface->take_role(kInterface, {}, GOLDPIPE_COMPOSER_ERROR_ROLE);
        surface->x11_window = window;
        composer.redraw();
    }

    static constexpr struct goldpipe_composer_interface kRequests {
        on<&Extension::destroy>, on<&Extension::create_buffer>, on<&Extension::set_acquire_fence>,
            on<&Extension::set_timing>, on<&Extension::set_mapping>, on<&Extension::create_layer>,
            on<&Extension::fill_layer>, on<&Extension::create_transaction>,
            on<&Extension::forgo_release_fences>, on<&Extension::cover_x11_window>
    };

private:
    void created() override {
        composer.observers.push_back(shared(this));
        screen_changed();
    }

    void screen_changed() override {
        const auto [extent, dpi, refresh_nanoseconds, has_window] = composer.screen;
        send(goldpipe_composer_send_display, extent.width, extent.height, dpi, refresh_nanoseconds,
             has_window);
    }

    std::shared_ptr<View> find_layer(std::string_view token) {
        const std::vector<std::shared_ptr<View>> views = composer.scene.views();
        const auto found = std::ranges::find(views, token, &View::token);
        return found != views.end() && !token.empty() ? *found : nullptr;
    }

    std::vector<std::weak_ptr<View>> layers_;
    bool takes_release_fences_ = true;
};

}  // namespace

void offer_extension(wl_display* display, Composer& composer) {
    add_global<Extension>(display, composer, 3);
}

}  // namespace goldpipe::compositor
