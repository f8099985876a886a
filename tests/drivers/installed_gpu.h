// Puts the pretend GPU into every renderer that the test starts while this lives.
#pragma once

#include <fcntl.h>

#include <cstdlib>

#include "tests/drivers/board.h"
#include "transport/system/mapping.h"

namespace goldpipe::test {

class InstalledGpu {
public:
    InstalledGpu() {
        const std::string path =
            "/proc/" + std::to_string(::getpid()) + "/fd/" + std::to_string(file_.get());
        ::setenv(kBoardVariable, path.c_str(), 1);
        ::setenv("LD_PRELOAD", PRETEND_GPU, 1);
    }
    InstalledGpu(const InstalledGpu&) = delete;
    InstalledGpu& operator=(const InstalledGpu&) = delete;
    ~InstalledGpu() { ::unsetenv("LD_PRELOAD"); }

    Board* operator->() const { return reinterpret_cast<Board*>(memory_.bytes().data()); }

private:
    const Descriptor file_ = create_shared_memory("board", ::getpagesize());
    const Mapping memory_{static_cast<std::size_t>(::getpagesize()), file_};
};

}  // namespace goldpipe::test
