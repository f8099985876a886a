#include "launcher/command_line.h"
#include "launcher/process/spawn.h"

int main(int argc, char** argv) {
    using namespace goldpipe::launcher;
    const auto launch = [&] {
        reserve_standard_descriptors();
        return parse_command_line({argv, argv + argc})();
    };
    report_failure_of(launch).end_this_process();
}
