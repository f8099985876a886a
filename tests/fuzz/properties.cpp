// A property file and a kernel's command line, and the driver that is chosen from them.
#include <sys/mman.h>

#include "tests/fuzz/target.h"
#include "transport/properties/driver_choice.h"

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace goldpipe;
    using namespace goldpipe::test;
    const Descriptor file(::memfd_create("properties", 0));
    require(::write(file.get(), data, size) == static_cast<ssize_t>(size));
    for (const auto read : {&Properties::read_file, &Properties::read_kernel_line}) {
        try {
            Properties properties;
            (properties.*read)("/proc/self/fd/" + std::to_string(file.get()));
            choose_driver(properties);
            // They are handed on to the guest a line each, so none may become two.
            for (const auto& [key, entry] : properties.all())
                require((key + entry.value).find('\n') == std::string::npos);
        } catch (const BadSetting&) {
        }
    }
    return 0;
}
