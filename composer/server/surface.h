// A wl_surface: what its client has asked for, and what it shows.
#pragma once

#include <optional>

#include "composer/server/area.h"
#include "composer/server/client_buffer.h"
#include "composer/server/event_loop.h"

namespace goldpipe::compositor {

class Surface;

/// The state that lasts from one commit to the next.
struct Settings {
    struct Member {
        std::weak_ptr<Surface> surface;
        int x = 0;
        int y = 0;
    };

    Rect crop;  ///< Empty for the whole buffer.
    Transform transform = Transform::kNone;
    int scale = 1;
    Extent size;  ///< Zero for the natural one.
    Area opaque;
    std::optional<Area> input;  ///< Empty for the whole surface.
    Rect window;                ///< Less its shadows. Empty for the whole surface.
    std::vector<Member> stack;  ///< Itself and its subsurfaces, from the bottom up.
};

struct Commit {
    /// Takes in a later commit of the same surface.
    void absorb(Commit later);

    std::shared_ptr<Surface> surface;
    Settings settings;
    std::optional<ClientBuffer::Use> buffer;  ///< Null takes the picture away.
    Rect damage;
    Fence fence;
    bool is_paced = false;
    Clock::time_point not_before;
    std::vector<std::shared_ptr<Callback>> callbacks;
};

/// Commits that take effect together: a surface's, and those of its synchronised subsurfaces.
using Update = std::vector<Commit>;

/// What a surface is for.
class Role {
public:
    virtual ~Role() = default;
    virtual void committing() {}
    virtual void applied() {}
};

class Surface : public Resource {
public:
    static constexpr const wl_interface* kInterface = &wl_surface_interface;
    static const struct wl_surface_interface kRequests;
    using Resource::Resource;

    /// A surface keeps one `kind` of role for life. Throws Violation with `error`.
    void take_role(const wl_interface* kind, std::weak_ptr<Role> role, std::uint32_t error);

    /// Its cached commits wait for its parent's.
    [[nodiscard]] bool is_synchronised() const;
    /// Hands on the cached commits, if they need wait no longer.
    void flush_cache();
    void apply(Commit commit);

    /// Sends shared memory to the host, and gives it back to the client. Throws Errno.
    void upload();
    /// The host has lost its copy. The client's memory is read again, though it has been given
    /// back.
    void forget_upload();
    /// The refresh that shows what has been applied.
    void refreshed();

    [[nodiscard]] bool has_picture() const { return shown.buffer != nullptr; }
    /// The part of the buffer that it shows.
    [[nodiscard]] Rect source() const;
    [[nodiscard]] Extent size() const;
    [[nodiscard]] Rect window() const;

    Commit pending;
    std::weak_ptr<Surface> parent;
    bool waits_for_parent = false;

    struct Shown {
        Settings settings;
        std::shared_ptr<ClientBuffer> buffer;
        android::GraphicBuffer pixels;  ///< The buffer's own, or a copy of its shared memory.
        Fence uploading;
        bool awaits_refresh = false;  ///< It is paced, and may not be replaced yet.
    } shown;

private:
    void created() override;
    void gone() override;
    void attach(wl_resource* buffer, int x, int y);
    void damage(int x, int y, int width, int height);
    void damage_buffer(int x, int y, int width, int height);
    void frame(std::uint32_t id);
    void set_opaque_region(wl_resource* region);
    void set_input_region(wl_resource* region);
    void set_buffer_transform(int transform);
    void set_buffer_scale(int scale);
    void commit();
    void cache(Update update);

    const wl_interface* role_kind_ = nullptr;
    std::weak_ptr<Role> role_;
    std::optional<std::shared_ptr<ClientBuffer>> attached_;
    Rect surface_damage_;
    Update cached_;
    ClientBuffer::Use use_;
    Rect stale_;  ///< Where the copy is behind the shared memory.
    std::vector<std::shared_ptr<Callback>> callbacks_;
};

/// wl_compositor.
void offer_surfaces(wl_display* display, Composer& composer);

}  // namespace goldpipe::compositor
