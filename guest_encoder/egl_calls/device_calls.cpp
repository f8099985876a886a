// The EGL calls for the one device, which stands for the renderer and describes the host's.
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include <cstring>
#include <filesystem>

#include "guest_encoder/egl_calls/entry.h"
#include "guest_encoder/gl/flavour.h"
#include "guest_encoder/gl/lasting_text.h"

using namespace goldpipe;
using namespace goldpipe::guest;
using namespace goldpipe::guest::egl;

namespace {

void require_device(EGLDeviceEXT device) {
    require(device == Driver::instance().device(), EGL_BAD_DEVICE_EXT);
}

/// Null if there is no host, or one that is too old to say.
std::shared_ptr<Stream> stream_that_describes() {
    try {
        const std::shared_ptr<Connection> connection = egl::connect();
        if (connection->knows(Op::kDescribeDevice))
            return ThreadState::get().stream_for(*connection);
    } catch (const std::runtime_error&) {
        // eglInitialize will name the cause.
    }
    return nullptr;
}

const char* lasting(std::string text) {
    return keep_for_ever(std::move(text))->c_str();
}

/// A VM's GPU device is the guest's own, whatever the host draws with.
const char* virtio_string(const Descriptor& render_node, EGLint name) {
    if (name == EGL_EXTENSIONS)
        return "EGL_EXT_device_drm EGL_EXT_device_drm_render_node EGL_EXT_device_query_name";
    require(name == EGL_DRM_DEVICE_FILE_EXT || name == EGL_DRM_RENDER_NODE_FILE_EXT,
            EGL_BAD_PARAMETER);
    struct stat status {};
    ::fstat(render_node.get(), &status);
    const std::string siblings = "/sys/dev/char/" + std::to_string(major(status.st_rdev)) + ':' +
                                 std::to_string(minor(status.st_rdev)) + "/device/drm";
    std::error_code then_there_are_none;
    for (const auto& entry : std::filesystem::directory_iterator(siblings, then_there_are_none)) {
        const std::string node = entry.path().filename();
        if (node.starts_with(name == EGL_DRM_DEVICE_FILE_EXT ? "card" : "renderD"))
            return lasting("/dev/dri/" + node);
    }
    return nullptr;
}

const char* device_string(Stream& stream, EGLint name) {
    if (name == EGL_VENDOR) return lasting(message::DescribeDriver(stream).vendor);
    if (name == EGL_RENDERER_EXT)
        return lasting(renderer_name(message::DescribeDriver(stream).renderer));
    if (const Descriptor* const node = stream.connection.device())
        return virtio_string(*node, name);

    const auto device = message::DescribeDevice(stream);
    const bool is_drm = !device.is_software && !(device.node.empty() && device.render_node.empty());
    // The host's nodes mean nothing on another machine, and both extensions allow for none.
    const auto node = [&](const std::string& path) {
        return stream.connection.shares_kernel() && !path.empty() ? lasting(path) : nullptr;
    };
    if (name == EGL_DRM_RENDER_NODE_FILE_EXT) return node(device.render_node);
    if (name == EGL_DRM_DEVICE_FILE_EXT && is_drm) return node(device.node);
    require(name == EGL_EXTENSIONS, EGL_BAD_PARAMETER);
    return lasting(std::string(is_drm ? "EGL_EXT_device_drm " : "") +
                   "EGL_EXT_device_drm_render_node EGL_EXT_device_query_name" +
                   (device.is_software ? " EGL_MESA_device_software" : ""));
}

}  // namespace

GOLDPIPE_EXPORT EGLBoolean eglQueryDevicesEXT(EGLint room, EGLDeviceEXT* devices, EGLint* count) {
    return enter([&] {
        require(devices == nullptr || room > 0, EGL_BAD_PARAMETER);
        answer(count, 1);
        if (devices != nullptr) devices[0] = Driver::instance().device();
    });
}

GOLDPIPE_EXPORT const char* eglQueryDeviceStringEXT(EGLDeviceEXT device, EGLint name) {
    return enter([&]() -> const char* {
        require_device(device);
        if (const auto stream = stream_that_describes()) return device_string(*stream, name);
        require(name == EGL_EXTENSIONS, EGL_BAD_PARAMETER);
        return "";
    });
}

GOLDPIPE_EXPORT EGLBoolean eglQueryDeviceAttribEXT(EGLDeviceEXT device, EGLint, EGLAttrib*) {
    return enter([&] {
        require_device(device);
        throw EglError{EGL_BAD_ATTRIBUTE};  // None of the device's extensions defines one.
    });
}

GOLDPIPE_EXPORT EGLBoolean eglQueryDisplayAttribEXT(EGLDisplay handle, EGLint name,
                                                    EGLAttrib* value) {
    return enter(handle, [&](Display&) {
        require(name == EGL_DEVICE_EXT, EGL_BAD_ATTRIBUTE);
        answer(value, reinterpret_cast<EGLAttrib>(Driver::instance().device()));
    });
}

GOLDPIPE_EXPORT const char* eglGetDisplayDriverName(EGLDisplay handle) {
    return enter(handle, [&](Display&) {
        const auto stream = stream_that_describes();
        require(stream != nullptr, EGL_BAD_DISPLAY);
        return lasting(message::DescribeDevice(*stream).driver);
    });
}

/// The options of the host's driver are not the guest's to set.
GOLDPIPE_EXPORT char* eglGetDisplayDriverConfig(EGLDisplay handle) {
    return enter(handle, [&](Display&) {
        return ::strdup("<?xml version=\"1.0\" standalone=\"yes\"?>\n<driinfo>\n</driinfo>\n");
    });
}
