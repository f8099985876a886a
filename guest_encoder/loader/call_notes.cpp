#include "guest_encoder/loader/call_notes.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <type_traits>

#include "guest_encoder/egl_calls/call_note.h"
#include "transport/api/gl.h"
#include "transport/wire/capture_records.h"

namespace goldpipe::guest::loader {
namespace {

LookUp inner_look_up = nullptr;
egl::NoteCall note_call = nullptr;

/// Any more are left out.
template <std::size_t Capacity>
struct Numbers {
    void add(std::int64_t number) {
        if (count < Capacity) values[count++] = number;
    }
    [[nodiscard]] std::span<const std::int64_t> all() const { return {values.data(), count}; }

    std::array<std::int64_t, Capacity> values{};
    std::size_t count = 0;
};

template <typename T>
std::int64_t number_of(T value) {
    if constexpr (std::is_pointer_v<T>) {
        return static_cast<std::int64_t>(reinterpret_cast<std::uintptr_t>(value));
    } else {
        return static_cast<std::int64_t>(value);
    }
}

template <typename T, typename... Kinds>
constexpr bool kIsAnyOf = (std::is_same_v<T, Kinds> || ...);

/// `Id` tells apart two functions of one signature.
template <int Id, typename Function>
struct Noted;

template <int Id, typename Result, typename... Arguments>
struct Noted<Id, Result (*)(Arguments...)> {
    static inline std::string_view name;
    static inline Result (*inner)(Arguments...) = nullptr;

    static Result call(Arguments... arguments) {
        const std::array<std::int64_t, sizeof...(Arguments)> numbers{number_of(arguments)...};
        // After these the program may close every descriptor, so nothing more may be sent.
        if (name == "eglTerminate" || name == "eglReleaseThread") {
            note_call({.name = name, .arguments = numbers, .has_returned = false});
            return inner(arguments...);
        }
        const Result result = inner(arguments...);
        Numbers<128> attributes;
        Numbers<2> outputs;
        [[maybe_unused]] const auto look_into = [&]<typename T>(T pointer) {
            if constexpr (kIsAnyOf<T, const EGLint*, const EGLAttrib*>) {
                if (pointer == nullptr || name.find("Damage") != std::string_view::npos) return;
                for (; attributes.count < attributes.values.size() && *pointer != EGL_NONE;
                     pointer += 2) {
                    attributes.add(pointer[0]);
                    attributes.add(pointer[1]);
                }
            } else if constexpr (kIsAnyOf<T, EGLint*, EGLAttrib*>) {
                if (pointer != nullptr && number_of(result) != 0) outputs.add(*pointer);
            }
        };
        (look_into(arguments), ...);
        note_call({name, numbers, attributes.all(), outputs.all(), number_of(result)});
        return result;
    }

    static void* wrap(std::string_view its_name, void* function) {
        name = its_name;
        inner = reinterpret_cast<decltype(inner)>(function);
        return reinterpret_cast<void*>(call);
    }
};

struct Wrapper {
    std::string_view name;
    void* (*wrap)(std::string_view name, void* function);
};

// libglvnd answers eglGetError and eglGetCurrent* itself.
#define TYPED(function, Type)                        \
    Wrapper {                                        \
#function, Noted < __COUNTER__, Type> ::wrap \
    }
#define CORE(function) TYPED(function, decltype(&(function)))
constexpr std::array kWrappers{
    CORE(eglBindAPI),
    CORE(eglBindTexImage),
    CORE(eglChooseConfig),
    CORE(eglClientWaitSync),
    CORE(eglCopyBuffers),
    CORE(eglCreateContext),
    CORE(eglCreateImage),
    CORE(eglCreatePbufferFromClientBuffer),
    CORE(eglCreatePbufferSurface),
    CORE(eglCreatePixmapSurface),
    CORE(eglCreatePlatformPixmapSurface),
    CORE(eglCreatePlatformWindowSurface),
    CORE(eglCreateSync),
    CORE(eglCreateWindowSurface),
    CORE(eglDestroyContext),
    CORE(eglDestroyImage),
    CORE(eglDestroySurface),
    CORE(eglDestroySync),
    CORE(eglGetConfigAttrib),
    CORE(eglGetConfigs),
    CORE(eglGetDisplay),
    CORE(eglGetPlatformDisplay),
    CORE(eglGetSyncAttrib),
    CORE(eglInitialize),
    CORE(eglMakeCurrent),
    CORE(eglQueryContext),
    CORE(eglQueryString),
    CORE(eglQuerySurface),
    CORE(eglReleaseTexImage),
    CORE(eglReleaseThread),
    CORE(eglSurfaceAttrib),
    CORE(eglSwapBuffers),
    CORE(eglSwapInterval),
    CORE(eglTerminate),
    CORE(eglWaitClient),
    CORE(eglWaitGL),
    CORE(eglWaitNative),
    CORE(eglWaitSync),
    TYPED(eglClientWaitSyncKHR, PFNEGLCLIENTWAITSYNCKHRPROC),
    TYPED(eglCreateImageKHR, PFNEGLCREATEIMAGEKHRPROC),
    TYPED(eglCreatePlatformPixmapSurfaceEXT, PFNEGLCREATEPLATFORMPIXMAPSURFACEEXTPROC),
    TYPED(eglCreatePlatformWindowSurfaceEXT, PFNEGLCREATEPLATFORMWINDOWSURFACEEXTPROC),
    TYPED(eglCreateSyncKHR, PFNEGLCREATESYNCKHRPROC),
    TYPED(eglDestroyImageKHR, PFNEGLDESTROYIMAGEKHRPROC),
    TYPED(eglDestroySyncKHR, PFNEGLDESTROYSYNCKHRPROC),
    TYPED(eglDupNativeFenceFDANDROID, PFNEGLDUPNATIVEFENCEFDANDROIDPROC),
    TYPED(eglGetSyncAttribKHR, PFNEGLGETSYNCATTRIBKHRPROC),
    TYPED(eglPresentationTimeANDROID, PFNEGLPRESENTATIONTIMEANDROIDPROC),
    TYPED(eglSetDamageRegionKHR, PFNEGLSETDAMAGEREGIONKHRPROC),
    TYPED(eglSwapBuffersWithDamageEXT, PFNEGLSWAPBUFFERSWITHDAMAGEEXTPROC),
    TYPED(eglSwapBuffersWithDamageKHR, PFNEGLSWAPBUFFERSWITHDAMAGEKHRPROC),
    TYPED(eglWaitSyncKHR, PFNEGLWAITSYNCKHRPROC)};
#undef CORE
#undef TYPED

void* look_up(const char* name) {
    void* const function = inner_look_up(name);
    const auto wrapper = std::ranges::find(kWrappers, std::string_view(name), &Wrapper::name);
    return function != nullptr && wrapper != kWrappers.end()
               ? wrapper->wrap(wrapper->name, function)
               : function;
}

}  // namespace

LookUp add_call_notes(LookUp inner) {
    if (::secure_getenv(wire::kRecordVariable) == nullptr) return inner;
    note_call = reinterpret_cast<egl::NoteCall>(inner(egl::kNoteCallName));
    inner_look_up = inner;
    return note_call != nullptr ? look_up : inner;
}

}  // namespace goldpipe::guest::loader
