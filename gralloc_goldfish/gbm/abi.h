// What Mesa's libgbm shares with a back end, at version 0 of that interface. Debian 12 installs no
// header for it. The first members of our own objects follow, which is what EGL needs of them.
#pragma once

#include <gbm.h>

#include <cstdint>

#include "goldpipe/android/window.h"

struct gbm_device {
    void* mark;  ///< libgbm fills in this and the next.
    const void* loaders_record;
    std::uint32_t version;
    int fd;
    const char* name;

    void (*destroy)(gbm_device*);
    int (*supports)(gbm_device*, std::uint32_t format, std::uint32_t usage);
    int (*count_modifiers_planes)(gbm_device*, std::uint32_t format, std::uint64_t modifier);

    gbm_bo* (*create_buffer)(gbm_device*, std::uint32_t width, std::uint32_t height,
                             std::uint32_t format, std::uint32_t usage,
                             const std::uint64_t* modifiers, unsigned count);
    gbm_bo* (*import_buffer)(gbm_device*, std::uint32_t type, void* source, std::uint32_t usage);
    void* (*map)(gbm_bo*, std::uint32_t x, std::uint32_t y, std::uint32_t width,
                 std::uint32_t height, std::uint32_t flags, std::uint32_t* stride, void** mapping);
    void (*unmap)(gbm_bo*, void* mapping);
    int (*write)(gbm_bo*, const void* bytes, std::size_t size);
    int (*export_file)(gbm_bo*);
    int (*count_planes)(gbm_bo*);
    gbm_bo_handle (*handle_of_plane)(gbm_bo*, int plane);
    int (*export_plane)(gbm_bo*, int plane);
    std::uint32_t (*stride_of_plane)(gbm_bo*, int plane);
    std::uint32_t (*offset_of_plane)(gbm_bo*, int plane);
    std::uint64_t (*modifier_of)(gbm_bo*);
    void (*destroy_buffer)(gbm_bo*);

    gbm_surface* (*create_surface)(gbm_device*, std::uint32_t width, std::uint32_t height,
                                   std::uint32_t format, std::uint32_t usage,
                                   const std::uint64_t* modifiers, unsigned count);
    gbm_bo* (*lock_front_buffer)(gbm_surface*);
    void (*release_buffer)(gbm_surface*, gbm_bo*);
    int (*has_free_buffers)(gbm_surface*);
    void (*destroy_surface)(gbm_surface*);
};

struct gbm_bo {
    gbm_device* device;
    // libgbm has these in a structure of their own, whose handle aligns it.
    alignas(gbm_bo_handle) std::uint32_t width;
    std::uint32_t height;
    std::uint32_t stride;
    std::uint32_t format;
    gbm_bo_handle handle;
    void* user_data;
    void (*destroy_user_data)(gbm_bo*, void*);
};

struct gbm_surface {
    gbm_device* device;
    std::uint32_t width;
    std::uint32_t height;
    std::uint32_t format;
    std::uint32_t usage;
    std::uint64_t* modifiers;
    unsigned modifier_count;
};

namespace goldpipe::gbm {

struct BackEnd {
    std::uint32_t version;
    const char* name;
    gbm_device* (*create_device)(int fd, std::uint32_t version);
};

inline constexpr const char* kName = "goldpipe";

struct NativeBuffer {
    gbm_bo abi;
    ANativeWindowBuffer* native;
};

struct NativeSurface {
    gbm_surface abi;
    ANativeWindow* native;
};

}  // namespace goldpipe::gbm
