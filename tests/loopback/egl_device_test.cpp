// What EGL tells of its device, and of its errors.
#include <gmock/gmock.h>

#include "tests/loopback/comparison.h"
#include "transport/api/word_list.h"

namespace goldpipe::test {
namespace {

std::string device_string(EGLDisplay display, EGLint name) {
    EGLAttrib device = 0;
    extension<PFNEGLQUERYDISPLAYATTRIBEXTPROC>("eglQueryDisplayAttribEXT")(display, EGL_DEVICE_EXT,
                                                                           &device);
    const char* const text = extension<PFNEGLQUERYDEVICESTRINGEXTPROC>("eglQueryDeviceStringEXT")(
        reinterpret_cast<EGLDeviceEXT>(device), name);
    return text != nullptr ? text : "";
}

TEST(EglDevice, SaysWhatTheHostsIs) {
    const auto is_software = [](EGLDisplay display) {
        return contains(split_words(device_string(display, EGL_EXTENSIONS)),
                        "EGL_MESA_device_software");
    };
    const auto driver_name = extension<PFNEGLGETDISPLAYDRIVERNAMEPROC>("eglGetDisplayDriverName");
    // A VM's GPU device is a DRM device of the guest's own, whatever draws behind it.
    const bool is_vms = contains(split_words(eglQueryString(default_display(), EGL_EXTENSIONS)),
                                 "EGL_EXT_image_dma_buf_import");
    EXPECT_EQ(is_software(default_display()), !is_vms && is_software(host_display()));
    EXPECT_STREQ(driver_name(default_display()), driver_name(host_display()));
    const Canvas canvas;
    EXPECT_EQ(device_string(canvas.display, EGL_RENDERER_EXT),
              reinterpret_cast<const char*>(glGetString(GL_RENDERER)));
}

using Report = std::tuple<EGLenum, std::string, EGLLabelKHR, EGLLabelKHR>;
std::vector<Report> reports;

void keep_report(EGLenum error, const char* command, EGLint /*type*/, EGLLabelKHR thread,
                 EGLLabelKHR object, const char* /*message*/) {
    reports.emplace_back(error, command, thread, object);
}

TEST(EglDebug, AFailureIsReportedWithItsLabels) {
    const auto control = extension<PFNEGLDEBUGMESSAGECONTROLKHRPROC>("eglDebugMessageControlKHR");
    const auto label = extension<PFNEGLLABELOBJECTKHRPROC>("eglLabelObjectKHR");
    const Canvas canvas;
    std::array<char, 3> labels{};
    EXPECT_EQ(label(nullptr, EGL_OBJECT_THREAD_KHR, nullptr, &labels[0]), EGL_SUCCESS);
    EXPECT_EQ(label(canvas.display, EGL_OBJECT_DISPLAY_KHR, canvas.display, &labels[1]),
              EGL_SUCCESS);
    EXPECT_EQ(label(canvas.display, EGL_OBJECT_SURFACE_KHR, canvas.surface, &labels[2]),
              EGL_SUCCESS);
    EXPECT_EQ(label(canvas.display, EGL_OBJECT_CONTEXT_KHR, canvas.surface, nullptr),
              EGL_BAD_PARAMETER);

    EGLint value = 0;
    control(keep_report, nullptr);
    eglQuerySurface(canvas.display, canvas.surface, EGL_RED_SIZE, &value);
    eglGetConfigAttrib(canvas.display, canvas.config, EGL_WIDTH, &value);
    control(keep_report,
            std::array<EGLAttrib, 3>{EGL_DEBUG_MSG_ERROR_KHR, EGL_FALSE, EGL_NONE}.data());
    eglQuerySurface(canvas.display, canvas.surface, EGL_RED_SIZE, &value);
    EXPECT_EQ(eglGetError(), EGL_BAD_ATTRIBUTE);
    control(nullptr, nullptr);
    EXPECT_THAT(reports,
                testing::ElementsAre(
                    Report{EGL_BAD_ATTRIBUTE, "eglQuerySurface", &labels[0], &labels[2]},
                    Report{EGL_BAD_ATTRIBUTE, "eglGetConfigAttrib", &labels[0], &labels[1]}));
}

}  // namespace
}  // namespace goldpipe::test
