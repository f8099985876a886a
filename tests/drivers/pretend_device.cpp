// What the pretend GPU says that it is and has.
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "tests/drivers/pretend_gpu.h"

namespace goldpipe::test {
namespace {

constexpr EGLint kRgbaFourcc = 0x34324241;

bool has_failed = false;

bool is_gpu() {
    return board() != nullptr && !has_failed;
}

const char* device_string(EGLDeviceEXT device, EGLint name) {
    if (is_gpu() && name == EGL_EXTENSIONS) return "";
    return GOLDPIPE_REAL(eglQueryDeviceStringEXT)(device, name);
}

const char* driver_name(EGLDisplay display) {
    return is_gpu() ? "pretend" : GOLDPIPE_REAL(eglGetDisplayDriverName)(display);
}

/// An image that can be exported has a file in memory for its pixels, as llvmpipe can import one.
struct Backing {
    int file;
    EGLint pitch;
};
std::mutex backings_mutex;
std::map<EGLImage, Backing> backings;

/// In place of one of the bound texture.
EGLImage create_backed_image(EGLDisplay display) {
    GLint width = 0;
    GLint height = 0;
    GOLDPIPE_REAL(glGetTexLevelParameteriv)(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH, &width);
    GOLDPIPE_REAL(glGetTexLevelParameteriv)(GL_TEXTURE_2D, 0, GL_TEXTURE_HEIGHT, &height);
    const Backing backing{::memfd_create("pretend-gpu", 0), (width + 63) / 64 * 256};
    if (::ftruncate(backing.file, off_t{backing.pitch} * (height + 64)) != 0) return nullptr;
    const auto list = std::to_array<EGLAttrib>(
        {EGL_WIDTH, width, EGL_HEIGHT, height, EGL_LINUX_DRM_FOURCC_EXT, kRgbaFourcc,
         EGL_DMA_BUF_PLANE0_FD_EXT, backing.file, EGL_DMA_BUF_PLANE0_OFFSET_EXT, 0,
         EGL_DMA_BUF_PLANE0_PITCH_EXT, backing.pitch, EGL_NONE});
    EGLImage image = GOLDPIPE_REAL(eglCreateImage)(display, nullptr, EGL_LINUX_DMA_BUF_EXT, nullptr,
                                                   list.data());
    const std::lock_guard lock(backings_mutex);
    backings[image] = backing;
    return image;
}

/// Mesa's X11 platform imports nothing without a GPU. There the image is of a texture, into which
/// the file is copied before each blit.
struct CopiedImport {
    GLuint texture;
    std::map<EGLAttrib, EGLAttrib> attributes;
};
thread_local std::optional<CopiedImport> copied_import;

EGLImage import_by_copy(EGLDisplay display, const EGLAttrib* list) {
    auto& [texture, attributes] = copied_import.emplace();
    for (; *list != EGL_NONE; list += 2) attributes[list[0]] = list[1];
    attributes[EGL_DMA_BUF_PLANE0_FD_EXT] = ::dup(attributes[EGL_DMA_BUF_PLANE0_FD_EXT]);
    GOLDPIPE_REAL(glGenTextures)(1, &texture);
    GOLDPIPE_REAL(glBindTexture)(GL_TEXTURE_2D, texture);
    GOLDPIPE_REAL(glTexStorage2D)
    (GL_TEXTURE_2D, 1, GL_RGBA8, attributes[EGL_WIDTH], attributes[EGL_HEIGHT]);
    return GOLDPIPE_REAL(eglCreateImage)(
        display, GOLDPIPE_REAL(eglGetCurrentContext)(), EGL_GL_TEXTURE_2D,
        reinterpret_cast<EGLClientBuffer>(std::uintptr_t{texture}), nullptr);
}

EGLBoolean describe_export(EGLDisplay /*display*/, EGLImage /*image*/, int* format, int* planes,
                           EGLuint64KHR* modifiers) {
    *format = kRgbaFourcc;
    *planes = 1;
    *modifiers = 0;  // Linear.
    return EGL_TRUE;
}

EGLBoolean export_image(EGLDisplay /*display*/, EGLImage image, int* files, EGLint* pitches,
                        EGLint* offsets) {
    const std::lock_guard lock(backings_mutex);
    *files = ::dup(backings.at(image).file);
    *pitches = backings.at(image).pitch;
    *offsets = 0;
    return EGL_TRUE;
}

/// Before the renderer enters its sandbox.
[[gnu::constructor]] void open_board() {
    board();
}

}  // namespace

void refresh_copied_import() {
    if (!copied_import || GOLDPIPE_REAL(eglGetCurrentSurface)(EGL_DRAW) == EGL_NO_SURFACE) return;
    auto& [texture, attributes] = *copied_import;
    const EGLAttrib pitch = attributes[EGL_DMA_BUF_PLANE0_PITCH_EXT];
    std::vector<char> pixels(pitch * attributes[EGL_HEIGHT]);
    if (::pread(attributes[EGL_DMA_BUF_PLANE0_FD_EXT], pixels.data(), pixels.size(), 0) < 0) return;
    GOLDPIPE_REAL(glBindTexture)(GL_TEXTURE_2D, texture);
    GOLDPIPE_REAL(glPixelStorei)(GL_UNPACK_ROW_LENGTH, pitch / 4);
    GOLDPIPE_REAL(glTexSubImage2D)
    (GL_TEXTURE_2D, 0, 0, 0, attributes[EGL_WIDTH], attributes[EGL_HEIGHT], GL_RGBA,
     GL_UNSIGNED_BYTE, pixels.data());
}

Board* board() {
    static auto* const shared = []() -> Board* {
        const char* const path = std::getenv(kBoardVariable);
        if (path == nullptr ||
            program_invocation_short_name != std::string_view("goldpipe-renderer"))
            return nullptr;
        if (path[0] != '/') return new Board{.lacks_es1 = path == std::string_view("lacks_es1")};
        return static_cast<Board*>(::mmap(nullptr, sizeof(Board), PROT_READ | PROT_WRITE,
                                          MAP_SHARED, ::open(path, O_RDWR | O_CLOEXEC), 0));
    }();
    return shared;
}

}  // namespace goldpipe::test

using namespace goldpipe::test;

GOLDPIPE_HOOK __eglMustCastToProperFunctionPointerType eglGetProcAddress(const char* procname) {
    const std::map<std::string_view, void*> own{
        {"eglQueryDeviceStringEXT", reinterpret_cast<void*>(device_string)},
        {"eglGetDisplayDriverName", reinterpret_cast<void*>(driver_name)},
        {"eglExportDMABUFImageQueryMESA", reinterpret_cast<void*>(describe_export)},
        {"eglExportDMABUFImageMESA", reinterpret_cast<void*>(export_image)}};
    void* const hook = own.contains(procname) ? own.at(procname) : watched_function(procname);
    return board() != nullptr && hook != nullptr ? reinterpret_cast<void (*)()>(hook)
                                                 : GOLDPIPE_REAL(eglGetProcAddress)(procname);
}

GOLDPIPE_HOOK EGLBoolean eglInitialize(EGLDisplay dpy, EGLint* major, EGLint* minor) {
    const bool fails = is_gpu() && board()->fails_to_start;
    has_failed |= fails;
    return GOLDPIPE_REAL(eglInitialize)(fails ? EGL_NO_DISPLAY : dpy, major, minor);
}

GOLDPIPE_HOOK const char* eglQueryString(EGLDisplay dpy, EGLint name) {
    const char* const text = GOLDPIPE_REAL(eglQueryString)(dpy, name);
    if (!is_gpu() || !board()->shares_pictures || dpy == EGL_NO_DISPLAY || name != EGL_EXTENSIONS)
        return text;
    static const std::string more = std::string(text) + " EGL_MESA_image_dma_buf_export";
    return more.c_str();
}

GOLDPIPE_HOOK EGLBoolean eglGetConfigAttrib(EGLDisplay dpy, EGLConfig config, EGLint attribute,
                                            EGLint* value) {
    const EGLBoolean result = GOLDPIPE_REAL(eglGetConfigAttrib)(dpy, config, attribute, value);
    if (board() == nullptr || attribute != EGL_RENDERABLE_TYPE) return result;
    if (board()->lacks_es) *value &= EGL_OPENGL_BIT;
    if (board()->lacks_desktop_gl) *value &= ~EGL_OPENGL_BIT;
    return result;
}

GOLDPIPE_HOOK EGLContext eglCreateContext(EGLDisplay dpy, EGLConfig config,
                                          EGLContext share_context, const EGLint* attrib_list) {
    EGLint version = 1;
    for (const EGLint* each = attrib_list; each != nullptr && *each != EGL_NONE; each += 2) {
        if (*each == EGL_CONTEXT_MAJOR_VERSION) version = each[1];
    }
    const bool is_es = GOLDPIPE_REAL(eglQueryAPI)() == EGL_OPENGL_ES_API;
    const bool is_lacking = board() != nullptr && (is_es ? version == 1 && board()->lacks_es1
                                                         : board()->lacks_desktop_gl.load());
    static constexpr std::array kImpossible{EGL_CONTEXT_MAJOR_VERSION, 9, EGL_NONE};
    return GOLDPIPE_REAL(eglCreateContext)(dpy, config, share_context,
                                           is_lacking ? kImpossible.data() : attrib_list);
}

GOLDPIPE_HOOK EGLImage eglCreateImage(EGLDisplay dpy, EGLContext ctx, EGLenum target,
                                      EGLClientBuffer buffer, const EGLAttrib* attrib_list) {
    if (board() != nullptr && board()->refuses_imports && target == EGL_LINUX_DMA_BUF_EXT)
        attrib_list = nullptr;
    EGLImage image = board() != nullptr && board()->shares_pictures && target == EGL_GL_TEXTURE_2D
                         ? create_backed_image(dpy)
                         : GOLDPIPE_REAL(eglCreateImage)(dpy, ctx, target, buffer, attrib_list);
    if (image == EGL_NO_IMAGE && target == EGL_LINUX_DMA_BUF_EXT && attrib_list != nullptr)
        image = import_by_copy(dpy, attrib_list);
    note_new_pixels(image);
    return image;
}
