// The driver that the properties choose. EGL and GLX share it, whichever of them starts first.
#pragma once

#include <string>

#include "guest_encoder/loader/driver_library.h"
#include "guest_encoder/loader/layers.h"

namespace goldpipe::guest::loader {

struct ChosenDriver {
    Properties properties;
    DriverChoice choice;
    std::string file;          ///< Empty if none loads, or if the choice is the guest's own driver.
    LookUp look_up = nullptr;  ///< Its functions, with the layers in front. Null likewise.
};

/// It chooses and loads on the first call. Throws std::exception.
const ChosenDriver& chosen_driver();

/// If debug.egl.verbose asks for it.
void log_driver(const std::string& file);

}  // namespace goldpipe::guest::loader
