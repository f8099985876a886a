// A picture that a VM's stock Mesa has drawn with virgl. It is a dma-buf whose pixels are on the
// host, and the composer takes a copy of them through the guest's memory.
#pragma once

#include <memory>

#include "transport/api/geometry.h"
#include "transport/guest/fence.h"
#include "transport/system/mapping.h"

namespace goldpipe::compositor {

class VirglPicture {
public:
    static constexpr int kPixelSize = 4;

    /// Throws std::runtime_error unless `buffer` is the device's, and is large enough.
    VirglPicture(std::shared_ptr<const Descriptor> node, Descriptor buffer, Extent size);

    /// Its rows from the top, with no gaps.
    [[nodiscard]] const std::byte* fetch() const;

    /// A dma-buf is readable whenever the GPU has finished drawing into it.
    const Fence drawing;
    const Extent extent;

private:
    const std::shared_ptr<const Descriptor> node_;

    Mapping pages_;
};

}  // namespace goldpipe::compositor
