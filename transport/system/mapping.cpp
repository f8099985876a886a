#include "transport/system/mapping.h"

#include <fcntl.h>

namespace goldpipe {

Descriptor create_shared_memory(const char* name, std::size_t size) {
    Descriptor file(::memfd_create(name, MFD_CLOEXEC | MFD_ALLOW_SEALING));
    if (!file || ::ftruncate(file.get(), static_cast<off_t>(size)) != 0 ||
        ::fcntl(file.get(), F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL) != 0) {
        throw_errno("cannot create shared memory");
    }
    return file;
}

}  // namespace goldpipe
