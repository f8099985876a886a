// Carries the clipboard's text to the host, and the host's to the clipboard.
#pragma once

#include "composer/server/seat.h"

namespace goldpipe::compositor {

class HostClipboard final : public SeatObserver {
public:
    explicit HostClipboard(Composer& composer) : composer_(composer) {}

    /// The host has new text.
    void fetch();

private:
    void selection_changed(Selection& selection) override;

    Composer& composer_;
    std::weak_ptr<Data> fetched_;
    std::uint64_t changes_ = 0;  ///< Tells whether text that has been read is still the latest.
};

}  // namespace goldpipe::compositor
