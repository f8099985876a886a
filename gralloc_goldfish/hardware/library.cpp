// libgoldpipe_hardware: what Android's libhardware and libsync give a program.

#include <cstring>

#include "gralloc_goldfish/hardware/modules.h"
#include "transport/guest/fence.h"

using namespace goldpipe;
using namespace goldpipe::android;

namespace {

Fence copy_of(int fence) {
    Descriptor copy = Descriptor::copy_of(fence);
    require(copy.get() >= 0, errno);
    return Fence(std::move(copy));
}

int with_errno(int status) {
    if (status >= 0) return status;
    errno = -status;
    return -1;
}

}  // namespace

int hw_get_module(const char* id, const hw_module_t** module) {
    return status_of([&] {
        require(id != nullptr && module != nullptr && std::strchr(id, '/') == nullptr);
        *module = &load_module(id);
    });
}

int sync_wait(int fence, int milliseconds) {
    return with_errno(status_of([&] {
        require(fence >= 0);
        Fence::Timeout timeout;
        if (milliseconds >= 0) timeout = std::chrono::milliseconds(milliseconds);
        require(copy_of(fence).wait(timeout), ETIME);
    }));
}

int sync_merge(const char* /*name*/, int one, int other) {
    int merged = -1;
    const int status = status_of([&] {
        merged = Fence::merge(copy_of(one), copy_of(other)).duplicate();
        require(merged >= 0, EMFILE);
    });
    return with_errno(status < 0 ? status : merged);
}
