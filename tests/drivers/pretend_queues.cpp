// What the pretend GPU sees of the work that it is given, and how it holds that back.
#include <iostream>
#include <memory>
#include <thread>

#include "tests/drivers/pretend_gpu.h"
#include "tests/drivers/race_detector.h"

namespace goldpipe::test {
namespace {

std::mutex mutex;  ///< Guards the next four.
RaceDetector detector;
std::map<void*, std::shared_ptr<Pixels>> pixels_of_handle;
std::map<std::pair<EGLContext, GLint>, std::shared_ptr<Pixels>> pixels_of_texture;
std::map<EGLSync, Progress> fences;

thread_local bool has_drawn = false;

EGLContext context() {
    return GOLDPIPE_REAL(eglGetCurrentContext)();
}

GLint integer(GLenum name) {
    GLint value = 0;
    GOLDPIPE_REAL(glGetIntegerv)(name, &value);
    return value;
}

void use(const std::shared_ptr<Pixels>& pixels, bool writes) {
    has_drawn |= writes;
    if (!pixels || detector.use(context(), *pixels, writes)) return;
    ++board()->races;
    if (!board()->ignores_waits) std::cerr << "goldpipe: the renderer races on the GPU\n";
}

void use_texture(bool writes) {
    const std::lock_guard lock(mutex);
    use(pixels_of_texture[{context(), integer(GL_TEXTURE_BINDING_2D)}], writes);
}

void use_framebuffer(bool writes) {
    const std::lock_guard lock(mutex);
    // ES 1.1 has one binding for both.
    const bool is_es1 = GOLDPIPE_REAL(glGetString)(GL_VERSION)[9] == '-';
    if (integer(writes || is_es1 ? GL_DRAW_FRAMEBUFFER_BINDING : GL_READ_FRAMEBUFFER_BINDING) == 0)
        return use(
            pixels_of_handle[GOLDPIPE_REAL(eglGetCurrentSurface)(writes ? EGL_DRAW : EGL_READ)],
            writes);
    if (is_es1) return;
    const auto ask = [&](GLenum name) {
        GLint value = 0;
        GOLDPIPE_REAL(glGetFramebufferAttachmentParameteriv)
        (writes ? GL_DRAW_FRAMEBUFFER : GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, name, &value);
        return value;
    };
    if (ask(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) == GL_TEXTURE)
        use(pixels_of_texture[{context(), ask(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME)}], writes);
}

void wait_while_held() {
    while (board()->is_held) std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

void catch_up() {
    wait_while_held();
    const std::lock_guard lock(mutex);
    detector.note_done(detector.position(context()));
}

void before_clear() {
    use_framebuffer(true);
}
void before_draw() {
    use_texture(false);
    use_framebuffer(true);
}
void before_upload() {
    use_texture(true);
}
void before_blit() {
    ++board()->copies;
    refresh_copied_import();
    use_framebuffer(false);
    use_framebuffer(true);
}
void before_readback() {
    ++board()->readbacks;
    board()->stalls += has_drawn;
    use_framebuffer(false);
    catch_up();
}
void before_finish() {
    ++board()->finishes;
    catch_up();
}
void before_query() {
    ++board()->queries;
}

void bind_image(GLenum target, GLeglImageOES image) {
    GOLDPIPE_REAL(glEGLImageTargetTexture2DOES)(target, image);
    const std::lock_guard lock(mutex);
    pixels_of_texture[{context(), integer(GL_TEXTURE_BINDING_2D)}] = pixels_of_handle[image];
}

void generate_textures(GLsizei count, GLuint* names) {
    GOLDPIPE_REAL(glGenTextures)(count, names);
    const std::lock_guard lock(mutex);
    for (GLsizei i = 0; i < count; ++i) pixels_of_texture.erase({context(), names[i]});
}

GLenum reset_status() {
    const bool is_told = integer(GL_RESET_NOTIFICATION_STRATEGY) == GL_LOSE_CONTEXT_ON_RESET;
    return is_told && board()->has_been_reset.exchange(false) ? GL_UNKNOWN_CONTEXT_RESET
                                                              : GL_NO_ERROR;
}

#define GOLDPIPE_WATCH(name, before)                                                             \
    {                                                                                            \
#name, reinterpret_cast < void*>(static_cast <decltype(&(name))>([](auto... arguments) { \
                   return before(), GOLDPIPE_REAL(name)(arguments...);                           \
               }))                                                                               \
    }

}  // namespace

void* watched_function(std::string_view name) {
    static const std::map<std::string_view, void*> watched{
        GOLDPIPE_WATCH(glClear, before_clear),
        GOLDPIPE_WATCH(glClearBufferfv, before_clear),
        GOLDPIPE_WATCH(glDrawArrays, before_draw),
        GOLDPIPE_WATCH(glDrawElements, before_draw),
        GOLDPIPE_WATCH(glTexSubImage2D, before_upload),
        GOLDPIPE_WATCH(glBlitFramebuffer, before_blit),
        GOLDPIPE_WATCH(glReadPixels, before_readback),
        GOLDPIPE_WATCH(glFinish, before_finish),
        GOLDPIPE_WATCH(glGetError, before_query),
        GOLDPIPE_WATCH(glGetIntegerv, before_query),
        GOLDPIPE_WATCH(glGetVertexAttribiv, before_query),
        GOLDPIPE_WATCH(glGetBufferParameteriv, before_query),
        GOLDPIPE_WATCH(glIsEnabled, before_query),
        {"glEGLImageTargetTexture2DOES", reinterpret_cast<void*>(bind_image)},
        {"glGenTextures", reinterpret_cast<void*>(generate_textures)},
        {"glGetGraphicsResetStatus", reinterpret_cast<void*>(reset_status)}};
    const auto found = watched.find(name);
    return found != watched.end() ? found->second : nullptr;
}

void note_new_pixels(void* handle) {
    const std::lock_guard lock(mutex);
    if (handle != nullptr) pixels_of_handle[handle] = std::make_shared<Pixels>();
}

}  // namespace goldpipe::test

using namespace goldpipe::test;

GOLDPIPE_HOOK EGLSurface eglCreatePbufferSurface(EGLDisplay dpy, EGLConfig config,
                                                 const EGLint* attrib_list) {
    EGLSurface surface = GOLDPIPE_REAL(eglCreatePbufferSurface)(dpy, config, attrib_list);
    note_new_pixels(surface);
    return surface;
}

GOLDPIPE_HOOK EGLSync eglCreateSync(EGLDisplay dpy, EGLenum type, const EGLAttrib* attrib_list) {
    EGLSync sync = GOLDPIPE_REAL(eglCreateSync)(dpy, type, attrib_list);
    const std::lock_guard lock(mutex);
    fences[sync] = detector.position(context());
    return sync;
}

GOLDPIPE_HOOK EGLBoolean eglWaitSync(EGLDisplay dpy, EGLSync sync, EGLint flags) {
    if (board() != nullptr && !board()->ignores_waits) {
        const std::lock_guard lock(mutex);
        detector.wait_on_gpu(context(), fences[sync]);
    }
    return GOLDPIPE_REAL(eglWaitSync)(dpy, sync, flags);
}

GOLDPIPE_HOOK EGLint eglClientWaitSync(EGLDisplay dpy, EGLSync sync, EGLint flags,
                                       EGLTime timeout) {
    if (board() == nullptr) return GOLDPIPE_REAL(eglClientWaitSync)(dpy, sync, flags, timeout);
    if (timeout == 0 && board()->is_held) return EGL_TIMEOUT_EXPIRED;
    board()->stalls += has_drawn && timeout != 0;
    wait_while_held();
    const EGLint status = GOLDPIPE_REAL(eglClientWaitSync)(dpy, sync, flags, timeout);
    const std::lock_guard lock(mutex);
    if (status == EGL_CONDITION_SATISFIED) detector.note_done(fences[sync]);
    return status;
}

GOLDPIPE_HOOK EGLBoolean eglGetSyncAttrib(EGLDisplay dpy, EGLSync sync, EGLint attribute,
                                          EGLAttrib* value) {
    if (board() == nullptr || attribute != EGL_SYNC_STATUS)
        return GOLDPIPE_REAL(eglGetSyncAttrib)(dpy, sync, attribute, value);
    const bool is_done = eglClientWaitSync(dpy, sync, 0, 0) == EGL_CONDITION_SATISFIED;
    *value = is_done ? EGL_SIGNALED : EGL_UNSIGNALED;
    return EGL_TRUE;
}
