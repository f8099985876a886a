#include "composer/server/host_clipboard.h"

#include "composer/server/composer.h"
#include "composer/server/text.h"
#include "gralloc_goldfish/hardware/status.h"
#include "transport/system/log.h"

namespace goldpipe::compositor {
namespace {

class HostText final : public Data {
public:
    HostText(Transfers& transfers, std::string text)
        : transfers_(transfers), text_(std::move(text)) {
        types.assign(kTextTypes.begin(), kTextTypes.end());
    }

    void write(const std::string& type, Descriptor destination) override {
        if (has_type(type)) transfers_.write(std::move(destination), text_);
    }

private:
    Transfers& transfers_;
    const std::string text_;
};

}  // namespace

void HostClipboard::fetch() {
    const std::string text = composer_.host.read_clipboard();
    if (text.empty()) return;
    const auto data = std::make_shared<HostText>(composer_.transfers, valid_utf8(text));
    fetched_ = data;
    composer_.seat.clipboard.set(data);
}

void HostClipboard::selection_changed(Selection& selection) {
    const std::shared_ptr<Data> data = selection.data();
    if (&selection != &composer_.seat.clipboard || !data) return;
    const std::uint64_t change = ++changes_;
    const std::optional<std::string> type = data->text_type();
    if (data == fetched_.lock() || !type || composer_.screen.has_window == 0) return;

    const auto hand_over = [this, change](const std::optional<std::string>& bytes) {
        if (change != changes_) return;
        const std::string text = valid_utf8(bytes.value_or(""));
        if (!bytes || text.size() > wire::kLongestClipboard)
            return log_line("copied text of more than 256 KiB stays in the guest");
        if (!text.empty()) composer_.host.write_clipboard(text);
    };
    android::status_of(
        [&] { data->write(*type, composer_.transfers.read(wire::kLongestClipboard, hand_over)); });
}

}  // namespace goldpipe::compositor
