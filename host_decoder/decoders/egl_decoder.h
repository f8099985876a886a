// Decodes the messages that act on a process's EGL objects, for one stream.
#pragma once

#include "host_decoder/decoders/current.h"
#include "host_decoder/gl/call.h"
#include "host_decoder/state/process.h"

namespace goldpipe::host {

class EglDecoder {
public:
    using Attributes = std::span<const wire::Attribute>;
    using Handle = wire::Handle;

    EglDecoder(Call& call, Current& current, Process& process)
        : call_(call), process_(process), display_(process.display), current_(current) {}

    // The guest hears whether these fail.
    void describe_display();
    void describe_device();
    void describe_driver();
    void create_desktop_context(Handle handle, EGLint config, Handle shared_with,
                                Attributes attributes);
    void create_context(Handle handle, EGLint config, Handle shared_with, Attributes attributes);
    void create_surface(Handle handle, EGLint config, Extent extent, bool is_srgb);
    void create_image(Handle handle, Handle context, GLenum target, GuestName source,
                      Attributes attributes);
    void create_buffer_image(Handle handle, const wire::BufferKey& key);
    void try_make_current(const wire::Binding& binding);
    void read_surface(Handle handle);
    void client_wait_fence(Handle fence, EGLTime timeout);

    // If these fail, nothing happens.
    void create_fence(Handle handle);
    void destroy(Handle handle) { process_.remove(handle); }
    void resize_surface(Handle handle, Extent extent) { resize(handle, extent); }
    void try_resize_surface(Handle handle, Extent extent);
    void write_surface(Handle handle, Extent extent, GuestBytes rows) {
        write(handle, Side::kBack, extent, rows);
    }
    void write_front(Handle handle, Extent extent, GuestBytes rows) {
        write(handle, Side::kFront, extent, rows);
    }
    void select_buffers(bool draws_front, bool reads_front);
    void copy_to_front(Handle handle, const Rect& area);
    void bind_tex_image(Handle handle, EGLint format, bool has_mipmaps);
    void server_wait_fence(Handle fence);

    // The guest has taken these for granted, so they throw EglError.
    void make_current(const wire::Binding& binding);
    // NOLINTNEXTLINE(bugprone-exception-escape): it is named after the message.
    void swap(Handle handle, bool presents);
    void show_front(Handle handle);
    void swap_to_buffer(Handle handle, const wire::BufferKey& key, const Rect& area);

    /// How many have gone to the guest's X11 windows.
    [[nodiscard]] std::uint64_t presented_frames() const { return presented_frames_; }

private:
    EGLint resize(Handle handle, Extent extent);
    void report_lost_frame();
    /// These throw the error that suits the type, if the handle names no such object.
    template <typename T>
    std::shared_ptr<T> find(Handle handle) const;
    template <typename T>
    std::shared_ptr<T> find_unless_none(Handle handle) const;

    void add_context(EGLenum api, Handle handle, EGLint config, Handle shared_with,
                     Attributes attributes);
    [[nodiscard]] bool driver_takes_regions();
    Frame picture_of(Handle handle);
    void write(Handle handle, Side side, Extent extent, GuestBytes rows);
    void present(Workbench& bench, Surface& surface, Side side);

    Call& call_;
    Process& process_;
    const Display& display_;
    Current& current_;
    std::uint64_t presented_frames_ = 0;
    bool has_lost_frame_ = false;
};

}  // namespace goldpipe::host
