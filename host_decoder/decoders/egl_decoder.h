// Decodes the messages that act on a process's EGL objects, for one stream.
#pragma once

#include "host_decoder/decoders/current.h"
#include "host_decoder/gl/call.h"
#include "host_decoder/state/process.h"
#include "transport/api/opcodes.h"

namespace goldpipe::host {

class EglDecoder {
public:
    EglDecoder(Call& call, Current& current, Process& process)
        : call_(call), process_(process), display_(process.display), current_(current) {}

    /// Throws EglError if a message fails that the guest has taken for granted.
    void decode(Op op);

    /// How many have gone to the guest's X11 windows.
    [[nodiscard]] std::uint64_t presented_frames() const { return presented_frames_; }

private:
    /// Returns the EGL error, or whatever else the reply's one field holds.
    EGLint execute(Op op);

    void create_context();
    void create_surface();
    void create_image();
    void create_buffer_image();
    void create_fence();
    void make_current();
    void resize_surface();
    void read_surface();
    void write_surface();
    void bind_tex_image();
    void swap_buffers();
    void swap_to_buffer();
    EGLint client_wait();

    /// These read a handle, and throw the error that suits the type if it names no such object.
    template <typename T>
    std::shared_ptr<T> read_object();
    template <typename T>
    std::shared_ptr<T> read_last_object();
    template <typename T>
    std::shared_ptr<T> find_or_null(wire::Handle handle) const;

    Call& call_;
    Process& process_;
    const Display& display_;
    Current& current_;
    std::uint64_t presented_frames_ = 0;
};

}  // namespace goldpipe::host
