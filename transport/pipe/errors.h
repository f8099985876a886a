// The two ways that a connection ends. Neither is a GL error, which is the program's business.
#pragma once

#include <stdexcept>

namespace goldpipe {

/// The other end has gone.
class PipeClosed : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The other end broke the protocol.
class ProtocolError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace goldpipe
