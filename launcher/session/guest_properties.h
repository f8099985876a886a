// The properties that a run gives its guest.
#pragma once

#include "launcher/options/session_options.h"

namespace goldpipe::launcher {

class GuestProperties {
public:
    /// Throws Failure for a bad one.
    explicit GuestProperties(const SessionOptions& options);

    [[nodiscard]] const Properties& all() const { return all_; }
    [[nodiscard]] GpuMode mode() const { return choose_driver(all_).mode; }
    [[nodiscard]] bool may_fall_back() const { return may_fall_back_; }
    void set(const std::string& key, const std::string& value);

    /// For kPropertiesVariable. It leaves out what the guest reads for itself.
    [[nodiscard]] std::string lines() const;
    /// The same for a VM, which can read none of the host's files, and has the mode from its
    /// kernel.
    [[nodiscard]] std::string lines_for_vm() const;

private:
    Properties all_;
    bool may_fall_back_ = false;
};

}  // namespace goldpipe::launcher
