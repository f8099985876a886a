// What the loader puts between a program and any driver: Android's debug switches, and the shader
// cache. With none of them on, it puts nothing there.
#pragma once

#include "transport/properties/properties.h"

namespace goldpipe::guest::loader {

using LookUp = void* (*)(const char* name);

/// Call once. `driver_name` tells its cache from other drivers', and is empty if it is to have
/// none. Returns the lookup that programs get.
LookUp add_layers(LookUp driver, const std::string& driver_name, const Properties& properties);

}  // namespace goldpipe::guest::loader
