#include "host_decoder/programs/process_setup.h"

#include <malloc.h>

#include <array>
#include <csignal>
#include <cstdlib>

#include "host_decoder/limits/data_limit.h"
#include "transport/api/word_list.h"
#include "transport/pipe/address.h"
#include "transport/system/descriptor.h"
#include "transport/system/log.h"

namespace goldpipe::host {
namespace {

constexpr const char* kVendorVariable = "__EGL_VENDOR_LIBRARY_FILENAMES";

std::string_view setting(const char* name) {
    const char* const value = std::getenv(name);
    return value != nullptr ? value : "";
}

/// glibc returns freed memory to the system eagerly. A driver that allocates for each draw then
/// faults the same pages in again every frame, which can make it ten times slower. How much is kept
/// goes with the quota.
void keep_freed_memory(const Limits& limits) {
    const int step = static_cast<int>(heap_step(limits));
    ::mallopt(M_TRIM_THRESHOLD, 16 * step);
    ::mallopt(M_TOP_PAD, step);
    ::mallopt(M_MMAP_THRESHOLD, step / 2);
}

void use_cpu_driver() {
    for (const char* const name : {kVendorVariable, "__EGL_VENDOR_LIBRARY_DIRS", "GALLIUM_DRIVER",
                                   "LIBGL_DRIVERS_PATH", "MESA_LOADER_DRIVER_OVERRIDE"}) {
        ::unsetenv(name);
    }
    ::setenv("LIBGL_ALWAYS_SOFTWARE", "1", 1);
}

/// With its disk cache switched off, Mesa also withdraws program binaries, and the guest's cache
/// needs those. A cache with no folder stores nothing either, and leaves them be.
void keep_program_binaries() {
    for (const char* const name : {"MESA_SHADER_CACHE_DISABLE", "MESA_GLSL_CACHE_DISABLE"}) {
        if (!contains(std::array{"1", "true", "y", "yes"}, setting(name))) continue;
        ::unsetenv(name);
        ::setenv("MESA_SHADER_CACHE_DIR", "", 1);
    }
}

}  // namespace

void prepare_process(bool is_software, const Limits& limits) {
    limit_log_rate();
    std::signal(SIGPIPE, SIG_IGN);
    keep_freed_memory(limits);
    allow_many_descriptors();
    keep_program_binaries();
    // We are the driver's thread already. Its own would cost time, and it follows pointers from
    // calls that the driver goes on to refuse.
    ::setenv("mesa_glthread", "false", 0);
    // radeonsi can free its CPU copy of a small buffer while that copy is still mapped.
    ::setenv("radeonsi_tc_max_cpu_storage_size", "0", 0);
    ::setenv("MESA_DEBUG", "silent", 0);  // Or Mesa announces those settings.
    // The guest composes characters itself, and Xlib would spend long on reading the host's table.
    ::setenv("XCOMPOSEFILE", "/dev/null", 1);
    ::setenv("XKB_LOG_LEVEL", "critical", 0);  // On Wayland it would complain of that file.
    // SDL would join these or start one, and a message bus runs programs for whoever asks.
    ::setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:", 1);
    ::setenv("DBUS_SYSTEM_BUS_ADDRESS", "disabled:", 1);
    // When goldpipe runs inside goldpipe, the renderer still needs the machine's own driver.
    ::setenv(kInRendererVariable, "1", 1);
    if (setting(kVendorVariable).ends_with("goldpipe_egl.json")) ::unsetenv(kVendorVariable);
    if (is_software) use_cpu_driver();
}

}  // namespace goldpipe::host
