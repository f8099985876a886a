// A wl_surface: what its client has asked for, and what it shows.
#pragma once

#include <map>
#include <optional>

#include "composer/server/client_buffer.h"
#include "composer/server/content.h"
#include "composer/server/event_loop.h"

namespace goldpipe::compositor {

class Surface;

/// The part of `source` that is behind `part` of a picture. The picture is all of `source` after
/// `transform`, stretched to `size`.
Crop part_behind(const Crop& source, Transform transform, Extent size, const Crop& part);

/// The state that lasts from one commit to the next.
struct Settings {
    struct Member {
        std::weak_ptr<Surface> surface;
        int x = 0;
        int y = 0;
    };

    /// The part of a buffer of this size that the surface shows.
    [[nodiscard]] Crop source_in(Extent buffer) const;
    /// The surface's size before its viewport, and after.
    [[nodiscard]] Extent unviewed_size(Extent buffer) const;
    [[nodiscard]] Extent size_with(Extent buffer) const;

    Rect crop;  ///< Empty for the whole buffer.
    Transform transform = Transform::kNone;
    int scale = 1;
    Extent size;  ///< Zero for the natural one.
    /// wp_viewport's crop and size, which come after those above.
    std::optional<Crop> viewport_source;
    Extent viewport_size;
    Area opaque;
    Area input = kEverywhere;
    Rect window;                ///< Less its shadows. Empty for the whole surface.
    std::vector<Member> stack;  ///< Itself and its subsurfaces, from the bottom up.
};

/// Hears when a commit is seen. One that is destroyed first was never shown.
class Feedback {
public:
    virtual ~Feedback() = default;
    virtual void presented(Clock::time_point time) = 0;
};
using Feedbacks = std::vector<std::shared_ptr<Feedback>>;

struct Commit {
    /// Takes in a later commit of the same surface.
    void absorb(Commit later);

    std::shared_ptr<Surface> surface;
    Settings settings;
    std::optional<ClientBuffer::Use> buffer;  ///< Null takes the picture away.
    Point shift;                              ///< Of the new buffer's corner from the old one's.
    Area damage;                              ///< Of the buffer.
    Fence fence;
    bool is_paced = false;
    Clock::time_point not_before;
    std::vector<std::shared_ptr<Callback>> callbacks;
    Feedbacks feedbacks;
};

/// Commits that take effect together: a surface's, and those of its synchronised subsurfaces.
using Update = std::vector<Commit>;

/// What a surface is for, or something else that has a part in its commits.
class Role {
public:
    virtual ~Role() = default;
    virtual void committing() {}
    virtual void applied() {}
};

class Surface : public Resource, public Content {
public:
    static constexpr const wl_interface* kInterface = &wl_surface_interface;
    static const struct wl_surface_interface kRequests;
    using Resource::Resource;

    /// A surface keeps one `kind` of role for life. Throws Violation with `error`.
    void take_role(const wl_interface* kind, std::weak_ptr<Role> role, std::uint32_t error);
    /// It may have one living addition of each `kind`. Throws Violation with `error`.
    void take_addition(const wl_interface* kind, std::weak_ptr<Role> addition, std::uint32_t error);

    /// Its cached commits wait for its parent's.
    [[nodiscard]] bool is_synchronised() const;
    /// Hands on the cached commits, if they need wait no longer.
    void flush_cache();
    void apply(Commit commit);

    /// Sends shared memory to the host, and gives it back to the client.
    void upload() override;
    /// The host has lost its copy. The client's memory is read again, though it has been given
    /// back.
    void forget_upload();
    /// The refresh that shows what has been applied.
    void refreshed();

    [[nodiscard]] bool has_picture() const { return shown.buffer != nullptr; }
    /// The part of the buffer that it shows.
    [[nodiscard]] Crop source() const;
    [[nodiscard]] Extent size() const;
    [[nodiscard]] Rect window() const;
    /// Of the buffer that the commit in hand will have. Zero if it will have none.
    [[nodiscard]] Extent pending_extent() const;

    Commit pending;
    std::weak_ptr<Surface> parent;
    bool waits_for_parent = false;
    /// The X11 window whose GL frames it carries, or 0. Its last picture then outlives it.
    std::uint32_t x11_window = 0;
    /// Its window is hidden behind others, and is not asked for frames.
    bool is_occluded = false;

    struct Shown {
        Settings settings;
        std::shared_ptr<ClientBuffer> buffer;
        Point shift;                  ///< The sum of its commits'.
        Clock::time_point since;      ///< When the buffer was applied.
        bool awaits_refresh = false;  ///< It is paced, and may not be replaced yet.
        Feedbacks feedbacks;
    } shown;

private:
    void created() override;
    void gone() override;
    void attach(wl_resource* buffer, int x, int y);
    void damage_surface(int x, int y, int width, int height);
    void damage_buffer(int x, int y, int width, int height);
    void frame(std::uint32_t id);
    void set_opaque_region(wl_resource* region);
    void set_input_region(wl_resource* region);
    void set_buffer_transform(int transform);
    void set_buffer_scale(int scale);
    void commit();
    void cache(Update update);
    void adopt(ClientBuffer::Use buffer, const Area& changed);
    void tell_roles(void (Role::*news)());

    const wl_interface* role_kind_ = nullptr;
    std::weak_ptr<Role> role_;
    std::map<const wl_interface*, std::weak_ptr<Role>> additions_;
    std::optional<std::shared_ptr<ClientBuffer>> attached_;
    Extent committed_extent_;
    Area surface_damage_;
    Update cached_;
    ClientBuffer::Use use_;
    Area stale_;  ///< Where the copy is behind the shared memory.
    std::vector<std::shared_ptr<Callback>> callbacks_;
};

/// The shape of a wl_region, or `otherwise` for a null one.
Area area_of(wl_resource* region, const Rect& otherwise);

/// wl_compositor.
void offer_surfaces(wl_display* display, Composer& composer);

}  // namespace goldpipe::compositor
