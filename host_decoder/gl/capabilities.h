// What the current context's driver offers, and so which of its functions may be called.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "transport/api/context_kind.h"

namespace goldpipe::host {

constexpr unsigned bit_of(Profile profile) {
    return 1U << static_cast<unsigned>(profile);
}

/// One name of a function, and the version (31 for 3.1) or the extension that defines it.
struct Provider {
    const char* symbol;
    unsigned profiles;
    int version;
    std::string_view extension;
};

class Capabilities {
public:
    /// Of the context that is current, less any extension that is `withheld`.
    explicit Capabilities(std::span<const std::string_view> withheld = {});
    /// Of another kind, for which that context stands in. It has only the functions that both have.
    Capabilities(const Capabilities& real, ContextKind kind, std::vector<std::string> extensions);

    /// It is the same for two contexts only if they have the same capabilities.
    static std::string fingerprint();

    [[nodiscard]] ContextKind kind() const { return kind_; }
    [[nodiscard]] bool has(std::string_view extension) const;
    /// Those of the driver's extensions that the pipe carries, in its order. Mesa lists the oldest
    /// first, for programs that keep only the start of the string.
    [[nodiscard]] const std::vector<std::string>& extensions() const { return extensions_; }
    /// The rest of them.
    [[nodiscard]] const std::vector<std::string>& hidden() const { return hidden_; }

    /// A function that the context lacks becomes one that raises GL_INVALID_OPERATION: what a
    /// driver would do if it were called is undefined.
    template <typename Result, typename... Arguments>
    [[gnu::noinline]] void load(Result (*&function)(Arguments...),
                                std::span<const Provider> providers) const {
        function = reinterpret_cast<Result (*)(Arguments...)>(find(providers));
        if (function != nullptr) return;
        function = [](Arguments...) {
            report_missing_function();
            return Result();
        };
    }

private:
    using Function = void (*)();

    [[nodiscard]] Function find(std::span<const Provider> providers) const;
    static void report_missing_function();

    ContextKind kind_;
    std::vector<std::string> extensions_;
    std::vector<std::string> sorted_;
    std::vector<std::string> hidden_;
    std::shared_ptr<const Capabilities> real_;  ///< Null unless the context stands in.
};

}  // namespace goldpipe::host
