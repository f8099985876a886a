// goldpipe-input: the service that gives a VM of the user's own the host's keyboard and pointer.
#include "launcher/guest/input_devices.h"
#include "launcher/process/exit_status.h"
#include "transport/pipe/virtio_gpu_pipe.h"
#include "transport/system/log.h"

int main() {
    using namespace goldpipe;
    using namespace goldpipe::launcher;
    report_failure_of([] {
        if (const auto node = virtio::find_render_node()) InputDevices().feed_from(*node);
        log_line("there is no input to pass on: this machine's GPU is not goldpipe's");
        return ExitStatus::from_code(0);
    }).end_this_process();
}
