// wl_subcompositor and wl_subsurface.

#include "composer/interfaces/globals.h"
#include "composer/server/composer.h"

namespace goldpipe::compositor {
namespace {

using Stack = std::vector<Settings::Member>;

Stack::iterator find_in(Stack& stack, const std::shared_ptr<Surface>& surface) {
    return std::ranges::find(stack, surface, [](const auto& each) { return each.surface.lock(); });
}

class Subsurface : public Resource, public Role {
public:
    static constexpr const wl_interface* kInterface = &wl_subsurface_interface;

    Subsurface(const Birth& birth, std::weak_ptr<Surface> surface)
        : Resource(birth), surface_(std::move(surface)) {}

    void set_position(int x, int y) {
        Stack* const stack = siblings();
        if (stack == nullptr) return;
        *find_in(*stack, surface_.lock()) = {surface_, x, y};
    }

    template <bool Above>
    void place(wl_resource* sibling) {
        Stack* const stack = siblings();
        if (stack == nullptr) return;
        const std::shared_ptr<Surface> other = from<Surface>(sibling);
        insist(other != surface_.lock() && find_in(*stack, other) != stack->end(),
               WL_SUBSURFACE_ERROR_BAD_SURFACE, "it is neither a sibling nor the parent");
        const auto place = find_in(*stack, surface_.lock());
        Settings::Member own = std::move(*place);
        stack->erase(place);
        stack->insert(find_in(*stack, other) + Above, std::move(own));
    }

    template <bool Waits>
    void set_mode() {
        if (const auto surface = surface_.lock()) {
            surface->waits_for_parent = Waits;
            surface->flush_cache();
        }
    }

    static constexpr struct wl_subsurface_interface kRequests {
        on<&Subsurface::destroy>, on<&Subsurface::set_position>, on<&Subsurface::place<true>>,
            on<&Subsurface::place<false>>, on<&Subsurface::set_mode<true>>,
            on<&Subsurface::set_mode<false>>
    };

private:
    /// Null if the surface or its parent has gone.
    [[nodiscard]] Stack* siblings() const {
        const std::shared_ptr<Surface> surface = surface_.lock();
        const std::shared_ptr<Surface> parent = surface ? surface->parent.lock() : nullptr;
        return parent ? &parent->pending.settings.stack : nullptr;
    }

    void gone() override {
        if (Stack* const stack = siblings()) {
            stack->erase(find_in(*stack, surface_.lock()));
            surface_.lock()->parent.reset();
            composer.redraw();
        }
    }

    std::weak_ptr<Surface> surface_;
};

class Subcompositor : public Resource {
public:
    static constexpr const wl_interface* kInterface = &wl_subcompositor_interface;
    using Resource::Resource;

    void get_subsurface(std::uint32_t id, wl_resource* child_resource,
                        wl_resource* parent_resource) {
        const std::shared_ptr<Surface> child = from<Surface>(child_resource);
        const std::shared_ptr<Surface> parent = from<Surface>(parent_resource);
        for (auto above = parent; above; above = above->parent.lock()) {
            insist(above != child, WL_SUBCOMPOSITOR_ERROR_BAD_SURFACE,
                   "it would be its own ancestor");
        }
        child->take_role(&wl_subsurface_interface, create_child<Subsurface>(id, child),
                         WL_SUBCOMPOSITOR_ERROR_BAD_SURFACE);
        child->parent = parent;
        child->waits_for_parent = true;
        Stack& stack = parent->pending.settings.stack;
        std::erase_if(stack, [](const auto& each) { return each.surface.expired(); });
        stack.push_back({child});
    }

    static constexpr struct wl_subcompositor_interface kRequests {
        on<&Subcompositor::destroy>, on<&Subcompositor::get_subsurface>
    };
};

}  // namespace

void offer_subsurfaces(wl_display* display, Composer& composer) {
    add_global<Subcompositor>(display, composer, 1);
}

}  // namespace goldpipe::compositor
