#include "guest_encoder/loader/layers.h"

#include <atomic>
#include <cmath>

#include "guest_encoder/loader/blob_store.h"
#include "transport/api/gl.h"
#include "transport/api/word_list.h"
#include "transport/guest/per_process.h"
#include "transport/system/installation.h"
#include "transport/system/log.h"

namespace goldpipe::guest::loader {
namespace {

constexpr const char* kDefaultCacheKib = "65536";

LookUp driver_look_up = nullptr;
bool forces_multisampling = false;
bool finishes_frames = false;
bool traces_completion = false;
const BlobStore* store = nullptr;

#define DRIVER(function) reinterpret_cast<decltype(&(function))>(driver_look_up(#function))

EGLBoolean choose_config(EGLDisplay display, const EGLint* list, EGLConfig* configs, EGLint room,
                         EGLint* count) {
    std::vector<EGLint> wanted;
    for (const EGLint* each = list; each != nullptr && *each != EGL_NONE; each += 2) {
        if (*each != EGL_SAMPLES && *each != EGL_SAMPLE_BUFFERS)
            wanted.insert(wanted.end(), each, each + 2);
    }
    wanted.insert(wanted.end(), {EGL_SAMPLE_BUFFERS, 1, EGL_SAMPLES, 4, EGL_NONE});
    EGLint found = 0;
    DRIVER(eglChooseConfig)(display, wanted.data(), nullptr, 0, &found);
    return DRIVER(eglChooseConfig)(display, found != 0 ? wanted.data() : list, configs, room,
                                   count);
}

/// Logs how long after its swap the GPU finished a frame, from a thread of its own.
void trace_completion(EGLDisplay display) {
    static std::atomic<std::uint64_t> frames = 0;
    const auto create =
        reinterpret_cast<PFNEGLCREATESYNCKHRPROC>(driver_look_up("eglCreateSyncKHR"));
    EGLSync fence = create != nullptr ? create(display, EGL_SYNC_FENCE, nullptr) : EGL_NO_SYNC;
    if (fence == EGL_NO_SYNC) return;
    DRIVER(glFlush)();
    per_process<Worker>().post([display, fence, frame = ++frames,
                                start = std::chrono::steady_clock::now()] {
        const auto wait =
            reinterpret_cast<PFNEGLCLIENTWAITSYNCKHRPROC>(driver_look_up("eglClientWaitSyncKHR"));
        if (wait(display, fence, 0, EGL_FOREVER) != EGL_CONDITION_SATISFIED) return;
        const std::chrono::duration<double, std::micro> taken =
            std::chrono::steady_clock::now() - start;
        log_line("the GPU finished frame " + std::to_string(frame) + " after " +
                 std::to_string(std::lround(taken.count())) + " us");
        reinterpret_cast<PFNEGLDESTROYSYNCKHRPROC>(driver_look_up("eglDestroySyncKHR"))(display,
                                                                                        fence);
    });
}

constexpr std::array kSwaps{"eglSwapBuffers", "eglSwapBuffersWithDamageKHR",
                            "eglSwapBuffersWithDamageEXT"};

template <int Which, typename... Damage>
EGLBoolean swap(EGLDisplay display, EGLSurface surface, Damage... damage) {
    static const auto drivers =
        reinterpret_cast<decltype(&swap<Which, Damage...>)>(driver_look_up(kSwaps[Which]));
    if (DRIVER(eglGetCurrentContext)() != EGL_NO_CONTEXT) {
        if (traces_completion) trace_completion(display);
        if (finishes_frames) DRIVER(glFinish)();
    }
    return drivers(display, surface, damage...);
}

// A display takes its cache functions only once. So the driver gets the loader's, which give way to
// the program's if it has any.
std::atomic<EGLSetBlobFuncANDROID> programs_set = nullptr;
std::atomic<EGLGetBlobFuncANDROID> programs_get = nullptr;

void set_blob(const void* key, EGLsizeiANDROID key_size, const void* value, EGLsizeiANDROID size) {
    if (const auto set = programs_set.load()) return set(key, key_size, value, size);
    store->put({static_cast<const char*>(key), static_cast<std::size_t>(key_size)},
               {static_cast<const char*>(value), static_cast<std::size_t>(size)});
}

EGLsizeiANDROID get_blob(const void* key, EGLsizeiANDROID key_size, void* value,
                         EGLsizeiANDROID room) {
    if (const auto get = programs_get.load()) return get(key, key_size, value, room);
    const std::string found =
        store->get({static_cast<const char*>(key), static_cast<std::size_t>(key_size)});
    if (std::ssize(found) <= room) found.copy(static_cast<char*>(value), found.size());
    return std::ssize(found);
}

void set_cache_functions(EGLDisplay display, EGLSetBlobFuncANDROID set, EGLGetBlobFuncANDROID get) {
    if (set != nullptr && get != nullptr && programs_set == nullptr) {
        programs_get = get;
        programs_set = set;
        DRIVER(eglQueryString)(display, EGL_VENDOR);  // For its verdict on the display.
        return;
    }
    reinterpret_cast<PFNEGLSETBLOBCACHEFUNCSANDROIDPROC>(
        driver_look_up("eglSetBlobCacheFuncsANDROID"))(display, set, get);
}

EGLBoolean initialize(EGLDisplay display, EGLint* major, EGLint* minor) {
    if (!DRIVER(eglInitialize)(display, major, minor)) return EGL_FALSE;
    const char* const extensions = DRIVER(eglQueryString)(display, EGL_EXTENSIONS);
    if (extensions != nullptr && contains(split_words(extensions), "EGL_ANDROID_blob_cache")) {
        reinterpret_cast<PFNEGLSETBLOBCACHEFUNCSANDROIDPROC>(
            driver_look_up("eglSetBlobCacheFuncsANDROID"))(display, set_blob, get_blob);
        DRIVER(eglGetError)
        ();  // It fails, and does no harm, if the display was initialized before.
    }
    return EGL_TRUE;
}

/// The program may go on to close every descriptor, so the cache must not be writing to one.
EGLBoolean terminate(EGLDisplay display) {
    per_process<Worker>().drain();
    return DRIVER(eglTerminate)(display);
}

void* look_up(const char* name) {
    void* const drivers = driver_look_up(name);
    const std::string_view symbol = name;
    const auto layer = [&](auto function) {
        return drivers != nullptr ? reinterpret_cast<void*>(function) : nullptr;
    };
    if (forces_multisampling && symbol == "eglChooseConfig") return layer(choose_config);
    if (store != nullptr && symbol == "eglInitialize") return layer(initialize);
    if (store != nullptr && symbol == "eglTerminate") return layer(terminate);
    if (store != nullptr && symbol == "eglSetBlobCacheFuncsANDROID")
        return layer(set_cache_functions);
    if (finishes_frames || traces_completion) {
        if (symbol == kSwaps[0]) return layer(swap<0>);
        if (symbol == kSwaps[1]) return layer(&swap<1, const EGLint*, EGLint>);
        if (symbol == kSwaps[2]) return layer(&swap<2, const EGLint*, EGLint>);
    }
    return drivers;
}

/// Ahead of the driver's own, since that was loaded later.
void finish_background_work() {
    per_process<Worker>().drain();
}

}  // namespace

LookUp add_layers(LookUp driver, const std::string& driver_name, const Properties& properties) {
    driver_look_up = driver;
    forces_multisampling = properties.is_on("debug.egl.force_msaa");
    finishes_frames = properties.is_on("debug.egl.finish");
    traces_completion = properties.is_on("debug.egl.traceGpuCompletion");
    const std::uint64_t limit =
        1024 * std::stoull(properties.get("goldpipe.shader_cache.kib").value_or(kDefaultCacheKib));
    const std::filesystem::path folder = cache_folder();
    if (limit != 0 && !driver_name.empty() && !folder.empty())
        store = new BlobStore(folder / "shaders", driver_name, limit);
    std::atexit(finish_background_work);
    return look_up;
}

}  // namespace goldpipe::guest::loader
