// A renderer that a host service lends to a guest which has no launcher, and so no TLS and no use
// for results.
#pragma once

#include <memory>
#include <string>

#include "transport/pipe/address.h"

namespace goldpipe::launcher {

class RendererLink;

class Loan {
public:
    /// GOLDPIPE_TOKEN has the host's token, if it asks for one. Throws std::runtime_error.
    Loan(const Address& host, std::string guest_name);
    Loan(const Loan&) = delete;
    Loan& operator=(const Loan&) = delete;
    ~Loan();

    /// Readable when tend() has news. Negative while the renderer is lost.
    [[nodiscard]] int news() const;
    /// Asks for another renderer if this one is lost. False once the guest is to end: its window
    /// has been closed, or the host's operator has ended it.
    bool tend();

    // For the guest's processes.
    const Address address;
    const std::string token;

private:
    void join();

    const Address host_;
    const std::string name_;
    std::unique_ptr<RendererLink> link_;
};

}  // namespace goldpipe::launcher
