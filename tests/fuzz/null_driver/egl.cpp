// The null driver's EGL. A program that links it has these in place of the system's. Its objects
// are blocks of the heap, so AddressSanitizer sees any use of one that has been destroyed.
#include <unordered_map>

#include "tests/fuzz/null_driver/state.h"

namespace goldpipe::null {
namespace {

const std::array<Device, 3> kDevices{{
    {false, true, true, "null", "EGL_KHR_surfaceless_context EGL_KHR_no_config_context"},
    {true, false, false, "zink null", "EGL_KHR_surfaceless_context EGL_MESA_query_driver"},
    {true, true, true, "old null", "EGL_KHR_surfaceless_context"},
}};
/// The seeds were recorded on real drivers, and name their configs.
constexpr std::intptr_t kConfigs = 160;

/// A surface, an image or a fence.
struct Thing {
    bool is_destroyed = false;
    int uses = 0;
};
struct OwnContext : Thing {
    Context gl;
};

struct Thread {
    EGLint error = EGL_SUCCESS;
    EGLenum api = EGL_OPENGL_ES_API;
    OwnContext* context = nullptr;
    std::array<Thing*, 2> surfaces{};
};
thread_local Thread thread;

const Device& device_of(EGLDisplay display) {
    return *static_cast<const Device*>(display);
}

std::nullptr_t fail(EGLint error) {
    thread.error = error;
    return nullptr;
}

template <typename Value>
Value attribute(const Value* list, Value name, Value otherwise) {
    for (; list != nullptr && *list != EGL_NONE; list += 2) {
        if (*list == name) otherwise = list[1];
    }
    return otherwise;
}

/// One that is current goes only when it no longer is.
template <typename Object>
void use(Object*& place, Object* fresh) {
    if (fresh != nullptr) ++fresh->uses;
    if (place != nullptr && --place->uses == 0 && place->is_destroyed) delete place;
    place = fresh;
}

template <typename Object>
EGLBoolean destroy(void* handle) {
    auto* const object = static_cast<Object*>(handle);
    if (object == nullptr) return EGL_FALSE;
    object->is_destroyed = true;
    if (object->uses == 0) delete object;
    return EGL_TRUE;
}

EGLint look_at(void* handle) {
    return static_cast<const Thing*>(handle)->is_destroyed ? EGL_FALSE : EGL_CONDITION_SATISFIED;
}

EGLBoolean query_devices(EGLint room, EGLDeviceEXT* devices, EGLint* count) {
    for (*count = 0; *count < std::min<EGLint>(room, kDevices.size()); ++*count)
        devices[*count] = const_cast<Device*>(&kDevices[*count]);
    return EGL_TRUE;
}

const char* query_device_string(EGLDeviceEXT device, EGLint name) {
    return name == EGL_EXTENSIONS && !device_of(device).is_gpu ? "EGL_MESA_device_software"
                                                               : nullptr;
}

EGLBoolean query_display(EGLDisplay display, EGLint /*name*/, EGLAttrib* value) {
    *value = reinterpret_cast<EGLAttrib>(display);
    return EGL_TRUE;
}

const char* driver_name(EGLDisplay display) {
    return device_of(display).renderer;
}

Function find_function(std::string_view name) {
    static const auto kFunctions = [] {
        std::unordered_map<std::string_view, Function> functions{
            {"eglQueryDevicesEXT", reinterpret_cast<Function>(query_devices)},
            {"eglQueryDeviceStringEXT", reinterpret_cast<Function>(query_device_string)},
            {"eglQueryDisplayAttribEXT", reinterpret_cast<Function>(query_display)},
            {"eglGetDisplayDriverName", reinterpret_cast<Function>(driver_name)}};
        for (const auto [symbol, function] : gl_symbols) functions[symbol] = function;
        return functions;
    }();
    const auto found = kFunctions.find(name);
    return found != kFunctions.end() ? found->second : nullptr;
}

EGLint config_value(const Device& device, std::intptr_t id, EGLint name) {
    constexpr EGLint kEs = EGL_OPENGL_ES_BIT | EGL_OPENGL_ES2_BIT | EGL_OPENGL_ES3_BIT;
    switch (name) {
    case EGL_CONFIG_ID: return static_cast<EGLint>(id);
    case EGL_SURFACE_TYPE: return id == kConfigs ? EGL_WINDOW_BIT : EGL_PBUFFER_BIT;
    case EGL_RENDERABLE_TYPE: return id % 7 == 6 && !device.has_es1 ? kEs : kEs | EGL_OPENGL_BIT;
    case EGL_COLOR_BUFFER_TYPE: return EGL_RGB_BUFFER;
    case EGL_SAMPLES: return id % 4 == 0 ? 4 : 0;
    case EGL_RED_SIZE: return std::array{5, 8, 8, 8, 8, 8, 10, 8, 16}[id % 9];
    case EGL_BUFFER_SIZE: return 32;
    default: return 8 * static_cast<EGLint>(id % 2);
    }
}

}  // namespace

Context& current() {
    if (thread.context == nullptr) std::abort();
    return thread.context->gl;
}

}  // namespace goldpipe::null

using namespace goldpipe;
using namespace goldpipe::null;

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name, readability-named-parameter)
extern "C" {

__eglMustCastToProperFunctionPointerType eglGetProcAddress(const char* name) {
    return find_function(name);
}

EGLint eglGetError() {
    return std::exchange(thread.error, EGL_SUCCESS);
}

EGLDisplay eglGetPlatformDisplay(EGLenum, void* device, const EGLAttrib*) {
    return device != nullptr ? device : const_cast<Device*>(kDevices.data());
}

EGLBoolean eglInitialize(EGLDisplay, EGLint* major, EGLint* minor) {
    *major = 1;
    *minor = 5;
    return EGL_TRUE;
}

EGLBoolean eglTerminate(EGLDisplay) {
    return EGL_TRUE;
}

const char* eglQueryString(EGLDisplay display, EGLint) {
    return display != nullptr ? device_of(display).extensions
                              : "EGL_EXT_platform_device EGL_MESA_platform_surfaceless";
}

EGLBoolean eglGetConfigs(EGLDisplay, EGLConfig* configs, EGLint, EGLint* count) {
    *count = kConfigs;
    for (std::intptr_t id = 1; configs != nullptr && id <= kConfigs; ++id)
        configs[id - 1] = reinterpret_cast<EGLConfig>(id);
    return EGL_TRUE;
}

EGLBoolean eglGetConfigAttrib(EGLDisplay display, EGLConfig config, EGLint name, EGLint* value) {
    if (config == nullptr) return fail(EGL_BAD_CONFIG), EGL_FALSE;
    *value = config_value(device_of(display), reinterpret_cast<std::intptr_t>(config), name);
    return EGL_TRUE;
}

EGLBoolean eglBindAPI(EGLenum api) {
    thread.api = api;
    return EGL_TRUE;
}

/// The old device gives no more than is asked for, and has no robust contexts.
EGLContext eglCreateContext(EGLDisplay display, EGLConfig, EGLContext shared_with,
                            const EGLint* list) {
    const Device& device = device_of(display);
    const bool is_old = &device == &kDevices.back();
    const std::int64_t wanted = std::int64_t{10} * attribute(list, EGL_CONTEXT_MAJOR_VERSION, 1) +
                                attribute(list, EGL_CONTEXT_MINOR_VERSION, 0);
    ContextKind kind{Profile::kEs, wanted < 20 ? 11 : wanted < 30 && is_old ? 20 : 32};
    if (thread.api == EGL_OPENGL_API) {
        const bool is_core =
            wanted >= 32 && attribute(list, EGL_CONTEXT_OPENGL_PROFILE_MASK, 1) == 1;
        kind = {is_core ? Profile::kCore : Profile::kCompatibility, !is_old || wanted > 31 ? 46
                                                                    : wanted < 30          ? 21
                                                                                           : 31};
    }
    const bool wants_robustness =
        attribute(list, EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT, 0) != 0 ||
        attribute(list, EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT, 0) != 0;
    if (wanted > 46 || (kind.is_es1() && !device.has_es1) || (is_old && wants_robustness))
        return fail(EGL_BAD_MATCH);
    return new OwnContext{{},
                          {device, kind,
                           shared_with != nullptr ? static_cast<OwnContext*>(shared_with)->gl.shared
                                                  : std::make_shared<Shared>()}};
}

EGLBoolean eglDestroyContext(EGLDisplay, EGLContext context) {
    return destroy<OwnContext>(context);
}

EGLBoolean eglMakeCurrent(EGLDisplay, EGLSurface draw, EGLSurface read, EGLContext context) {
    if ((draw == nullptr) != (read == nullptr) || (context == nullptr && draw != nullptr))
        return fail(EGL_BAD_MATCH), EGL_FALSE;
    // The two may have changed places.
    Thing* held = nullptr;
    use(held, static_cast<Thing*>(read));
    use(thread.surfaces[0], static_cast<Thing*>(draw));
    use(thread.surfaces[1], static_cast<Thing*>(read));
    use<Thing>(held, nullptr);
    use(thread.context, static_cast<OwnContext*>(context));
    return EGL_TRUE;
}

EGLBoolean eglReleaseThread() {
    return eglMakeCurrent(nullptr, nullptr, nullptr, nullptr);
}

EGLContext eglGetCurrentContext() {
    return thread.context;
}

EGLSurface eglGetCurrentSurface(EGLint which) {
    return thread.surfaces[which == EGL_READ];
}

EGLSurface eglCreatePbufferSurface(EGLDisplay display, EGLConfig, const EGLint* list) {
    if (attribute(list, EGL_GL_COLORSPACE, 0) != 0 && !device_of(display).has_srgb_pbuffers)
        return fail(EGL_BAD_MATCH);
    if (std::min(attribute(list, EGL_WIDTH, 0), attribute(list, EGL_HEIGHT, 0)) < 0)
        return fail(EGL_BAD_PARAMETER);
    return new Thing;
}

EGLBoolean eglDestroySurface(EGLDisplay, EGLSurface surface) {
    return destroy<Thing>(surface);
}

EGLImage eglCreateImage(EGLDisplay, EGLContext, EGLenum, EGLClientBuffer buffer,
                        const EGLAttrib* list) {
    const auto name = reinterpret_cast<std::uintptr_t>(buffer);
    if (name == 0 || name == host::kUnknownName ||
        attribute<EGLAttrib>(list, EGL_GL_TEXTURE_LEVEL, 0) < 0)
        return fail(EGL_BAD_PARAMETER);
    return new Thing;
}

EGLBoolean eglDestroyImage(EGLDisplay, EGLImage image) {
    return destroy<Thing>(image);
}

EGLSync eglCreateSync(EGLDisplay, EGLenum, const EGLAttrib*) {
    return thread.context != nullptr ? new Thing : fail(EGL_BAD_MATCH);
}

EGLBoolean eglDestroySync(EGLDisplay, EGLSync sync) {
    return destroy<Thing>(sync);
}

EGLint eglClientWaitSync(EGLDisplay, EGLSync sync, EGLint, EGLTime) {
    return look_at(sync);
}

EGLBoolean eglWaitSync(EGLDisplay, EGLSync sync, EGLint) {
    return look_at(sync) != EGL_FALSE;
}

EGLBoolean eglGetSyncAttrib(EGLDisplay, EGLSync sync, EGLint, EGLAttrib* value) {
    *value = look_at(sync) != EGL_FALSE ? EGL_SIGNALED : EGL_UNSIGNALED;
    return EGL_TRUE;
}

}  // extern "C"
// NOLINTEND(readability-inconsistent-declaration-parameter-name, readability-named-parameter)
