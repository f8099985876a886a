// The guest's properties, as Android has them. docs/drivers.md lists those that goldpipe reads.
#pragma once

#include <map>
#include <optional>

#include "transport/properties/text_file.h"

namespace goldpipe {

/// These name the three sources, from the lowest priority to the highest. The last holds the
/// KEY=VALUE lines themselves.
inline constexpr const char* kKernelLineVariable = "GOLDPIPE_KERNEL_CMDLINE_FILE";
inline constexpr const char* kPropertyFileVariable = "GOLDPIPE_PROPERTY_FILE";
inline constexpr const char* kPropertiesVariable = "GOLDPIPE_PROPERTIES";

/// Whatever sets a property throws BadSetting if its value makes no sense.
class Properties {
public:
    struct Entry {
        std::string value;
        std::string origin;
    };

    /// From the sources that the environment names, or else from the system's own.
    static Properties load();

    void set(const std::string& key, std::string value, const std::string& origin);
    /// From KEY=VALUE.
    void assign(std::string_view text, const std::string& origin);
    void read_kernel_line(const std::filesystem::path& path);
    void read_file(const std::filesystem::path& path);

    /// One that is empty is not set.
    [[nodiscard]] std::optional<std::string> get(const std::string& key) const;
    [[nodiscard]] bool is_on(const std::string& key, bool otherwise = false) const;
    [[nodiscard]] const std::map<std::string, Entry>& all() const { return entries_; }

private:
    void read_boot_config(const std::filesystem::path& path);
    void take_boot_parameter(std::string_view name, const std::string& value,
                             const std::string& origin);

    std::map<std::string, Entry> entries_;
};

}  // namespace goldpipe
