// What the current context's driver offers, and so which of its functions may be called.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace goldpipe::host {

/// One name of a function, and the ES version (31 for 3.1) or the extension that defines it.
struct Provider {
    const char* symbol;
    int version;
    std::string_view extension;
};

class Capabilities {
public:
    /// Of the context that is current.
    Capabilities();

    [[nodiscard]] int version() const { return version_; }
    [[nodiscard]] bool is_es1() const { return version_ < 20; }
    [[nodiscard]] bool has(std::string_view extension) const;
    /// Those of the driver's extensions that the pipe carries.
    [[nodiscard]] const std::vector<std::string>& extensions() const { return extensions_; }

    /// A function that the context lacks becomes one that raises GL_INVALID_OPERATION: what a
    /// driver would do if it were called is undefined.
    template <typename Result, typename... Arguments>
    void load(Result (*&function)(Arguments...), std::span<const Provider> providers) const {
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

    int version_ = 0;
    std::vector<std::string> extensions_;
};

}  // namespace goldpipe::host
