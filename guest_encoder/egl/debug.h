// EGL_KHR_debug: tells the program's callback of each call that fails.
#pragma once

#include <atomic>

#include "transport/api/gl.h"

namespace goldpipe::guest::egl::debug {

inline std::atomic<EGLDEBUGPROCKHR> callback = nullptr;
/// A bit for each type of message, from EGL_DEBUG_MSG_CRITICAL_KHR on.
inline constexpr unsigned kDefaultTypes = 0b0011;
inline std::atomic<unsigned> enabled_types = kDefaultTypes;
inline thread_local EGLLabelKHR thread_label = nullptr;

/// What the thread's call is about: the first object that it finds, or else its display.
struct Subject {
    EGLLabelKHR label = nullptr;
    bool is_object = false;
};
inline thread_local Subject subject;

inline void note_display(EGLLabelKHR label) {
    if (!subject.is_object) subject.label = label;
}

inline void note_object(EGLLabelKHR label) {
    if (!subject.is_object) subject = {label, true};
}

/// Zero if there is no such type.
constexpr unsigned bit_of(EGLAttrib type) {
    const bool is_type = type >= EGL_DEBUG_MSG_CRITICAL_KHR && type <= EGL_DEBUG_MSG_INFO_KHR;
    return is_type ? 1U << (type - EGL_DEBUG_MSG_CRITICAL_KHR) : 0;
}

/// The caller holds no lock, since the callback is the program's.
inline void report(EGLint error, const char* command, const char* cause) {
    const bool is_critical = error == EGL_BAD_ALLOC || error == EGL_CONTEXT_LOST;
    const EGLint type = is_critical ? EGL_DEBUG_MSG_CRITICAL_KHR : EGL_DEBUG_MSG_ERROR_KHR;
    const EGLDEBUGPROCKHR function = callback;
    if (function != nullptr && (enabled_types & bit_of(type)) != 0)
        function(error, command, type, thread_label, subject.label, cause);
}

}  // namespace goldpipe::guest::egl::debug
