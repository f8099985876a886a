#include "guest_encoder/loader/glvnd_dispatch.h"

#include <algorithm>
#include <array>
#include <string_view>

#include "guest_encoder/loader/chosen_driver.h"

namespace goldpipe::guest::loader {
namespace {

const __EGLapiExports* glvnd = nullptr;

/// What a function's first argument is.
enum class Subject { kDisplay, kDevice };

/// `Id` tells apart two functions of one signature.
template <int Id, Subject Kind, typename Function>
struct Stub;

template <int Id, Subject Kind, typename Result, typename... Arguments>
struct Stub<Id, Kind, Result (*)(void*, Arguments...)> {
    static inline int index = -1;

    static Result call(void* subject, Arguments... arguments) {
        constexpr bool kIsDisplay = Kind == Subject::kDisplay;
        glvnd->threadInit();
        __EGLvendorInfo* const vendor =
            kIsDisplay ? glvnd->getVendorFromDisplay(subject) : glvnd->getVendorFromDevice(subject);
        const auto function =
            vendor != nullptr ? glvnd->fetchDispatchEntry(vendor, index) : nullptr;
        if (function == nullptr) {
            glvnd->setEGLError(kIsDisplay ? EGL_BAD_DISPLAY : EGL_BAD_DEVICE_EXT);
            return Result();
        }
        if (!glvnd->setLastVendor(vendor)) return Result();
        return reinterpret_cast<Result (*)(void*, Arguments...)>(function)(subject, arguments...);
    }
};

struct Dispatcher {
    std::string_view name;
    void* stub;
    int* index;
};

template <int Id, typename Function, Subject Kind = Subject::kDisplay>
Dispatcher dispatcher(std::string_view name) {
    using Own = Stub<Id, Kind, Function>;
    return {name, reinterpret_cast<void*>(Own::call), &Own::index};
}

const Dispatcher* find(std::string_view name) {
    static const std::array dispatchers{
        dispatcher<__LINE__, PFNEGLCLIENTWAITSYNCKHRPROC>("eglClientWaitSyncKHR"),
        dispatcher<__LINE__, PFNEGLCREATEIMAGEKHRPROC>("eglCreateImageKHR"),
        dispatcher<__LINE__, PFNEGLCREATESYNCKHRPROC>("eglCreateSyncKHR"),
        dispatcher<__LINE__, PFNEGLDESTROYIMAGEKHRPROC>("eglDestroyImageKHR"),
        dispatcher<__LINE__, PFNEGLDESTROYSYNCKHRPROC>("eglDestroySyncKHR"),
        dispatcher<__LINE__, PFNEGLDUPNATIVEFENCEFDANDROIDPROC>("eglDupNativeFenceFDANDROID"),
        dispatcher<__LINE__, PFNEGLEXPORTDMABUFIMAGEMESAPROC>("eglExportDMABUFImageMESA"),
        dispatcher<__LINE__, PFNEGLEXPORTDMABUFIMAGEQUERYMESAPROC>("eglExportDMABUFImageQueryMESA"),
        dispatcher<__LINE__, PFNEGLGETDISPLAYDRIVERCONFIGPROC>("eglGetDisplayDriverConfig"),
        dispatcher<__LINE__, PFNEGLGETDISPLAYDRIVERNAMEPROC>("eglGetDisplayDriverName"),
        dispatcher<__LINE__, PFNEGLGETSYNCATTRIBKHRPROC>("eglGetSyncAttribKHR"),
        dispatcher<__LINE__, PFNEGLPRESENTATIONTIMEANDROIDPROC>("eglPresentationTimeANDROID"),
        dispatcher<__LINE__, PFNEGLQUERYDEVICEATTRIBEXTPROC, Subject::kDevice>(
            "eglQueryDeviceAttribEXT"),
        dispatcher<__LINE__, PFNEGLQUERYDEVICESTRINGEXTPROC, Subject::kDevice>(
            "eglQueryDeviceStringEXT"),
        dispatcher<__LINE__, PFNEGLQUERYDMABUFFORMATSEXTPROC>("eglQueryDmaBufFormatsEXT"),
        dispatcher<__LINE__, PFNEGLQUERYDMABUFMODIFIERSEXTPROC>("eglQueryDmaBufModifiersEXT"),
        dispatcher<__LINE__, PFNEGLSETBLOBCACHEFUNCSANDROIDPROC>("eglSetBlobCacheFuncsANDROID"),
        dispatcher<__LINE__, PFNEGLSETDAMAGEREGIONKHRPROC>("eglSetDamageRegionKHR"),
        dispatcher<__LINE__, PFNEGLSIGNALSYNCKHRPROC>("eglSignalSyncKHR"),
        dispatcher<__LINE__, PFNEGLSWAPBUFFERSWITHDAMAGEEXTPROC>("eglSwapBuffersWithDamageEXT"),
        dispatcher<__LINE__, PFNEGLSWAPBUFFERSWITHDAMAGEKHRPROC>("eglSwapBuffersWithDamageKHR"),
        dispatcher<__LINE__, PFNEGLWAITSYNCKHRPROC>("eglWaitSyncKHR"),
    };
    const auto* const found = std::ranges::find(dispatchers, name, &Dispatcher::name);
    return found != dispatchers.end() ? found : nullptr;
}

}  // namespace

void install_dispatchers(const __EGLapiExports& exports, __EGLapiImports& imports) {
    glvnd = &exports;
    imports.getDispatchAddress = [](const char* name) {
        // It has no argument that could tell one vendor from another.
        if (name == std::string_view("eglGetNativeClientBufferANDROID"))
            return chosen_driver().look_up(name);
        const Dispatcher* const found = find(name);
        return found != nullptr ? found->stub : nullptr;
    };
    imports.setDispatchIndex = [](const char* name, int index) {
        if (const Dispatcher* const found = find(name)) *found->index = index;
    };
}

}  // namespace goldpipe::guest::loader
