#include "host_decoder/sandbox/refusals.h"

#include <seccomp.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <ucontext.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <optional>

#include "transport/system/log.h"

#if defined(__x86_64__) || defined(__aarch64__)

namespace goldpipe::host::sandbox {
namespace {

using Arguments = std::array<long, 3>;

/// By number. Each is taken out when it has been logged. The last stands for all that are higher.
std::array<std::atomic<const char*>, 512> unlogged_names;

#ifdef __x86_64__
Arguments arguments_of(const mcontext_t& cpu) {
    return {cpu.gregs[REG_RDI], cpu.gregs[REG_RSI], cpu.gregs[REG_RDX]};
}
void set_result(mcontext_t& cpu, long result) {
    cpu.gregs[REG_RAX] = result;
}
#else
Arguments arguments_of(const mcontext_t& cpu) {
    return {static_cast<long>(cpu.regs[0]), static_cast<long>(cpu.regs[1]),
            static_cast<long>(cpu.regs[2])};
}
void set_result(mcontext_t& cpu, long result) {
    cpu.regs[0] = result;
}
#endif

/// Drivers tune their threads by id, and a filter cannot tell those from other processes'. It
/// allows only 0, which means the caller. For another of our threads the call is a hint that can be
/// dropped.
std::optional<long> tune_own_thread(int call, Arguments arguments) {
    const bool is_priority = call == SYS_setpriority && arguments[0] == PRIO_PROCESS;
    if (!is_priority && call != SYS_sched_setaffinity && call != SYS_sched_setscheduler &&
        call != SYS_sched_setparam) {
        return std::nullopt;
    }
    long& thread = arguments[is_priority ? 1 : 0];
    if (static_cast<pid_t>(thread) != ::gettid())
        return ::tgkill(::getpid(), thread, 0) == 0 ? std::optional(0L) : std::nullopt;
    thread = 0;
    return ::syscall(call, arguments[0], arguments[1], arguments[2]) == 0 ? 0 : -errno;
}

void log_once(unsigned call, const Arguments& arguments) {
    const char* const name =
        unlogged_names[std::min<std::size_t>(call, unlogged_names.size() - 1)].exchange(nullptr);
    if (name == nullptr) return;
    std::array<char, 200> line{};
    std::snprintf(
        line.data(), line.size(),
        "the sandbox refused the renderer's system call %s (number %u, with %#lx and %#lx)", name,
        call, arguments[0], arguments[1]);
    log_line(line.data());
}

void answer(int /*signal*/, siginfo_t* about, void* context) {
    const int callers_errno = errno;
    mcontext_t& cpu = static_cast<ucontext_t*>(context)->uc_mcontext;
    const std::optional<long> result = tune_own_thread(about->si_syscall, arguments_of(cpu));
    if (!result) log_once(about->si_syscall, arguments_of(cpu));
    set_result(cpu, result.value_or(-ENOSYS));
    errno = callers_errno;
}

}  // namespace

std::uint32_t prepare_for_refusals() {
    // Looking one up allocates, which a signal's handler may not.
    for (std::size_t call = 0; call < unlogged_names.size(); ++call) {
        const char* const name = ::seccomp_syscall_resolve_num_arch(SCMP_ARCH_NATIVE, call);
        unlogged_names[call] = name != nullptr ? name : "of no known name";
    }
    struct sigaction action {};
    action.sa_sigaction = answer;
    action.sa_flags = SA_SIGINFO;
    ::sigaction(SIGSYS, &action, nullptr);
    sigset_t own;
    ::sigemptyset(&own);
    ::sigaddset(&own, SIGSYS);
    ::pthread_sigmask(SIG_UNBLOCK, &own, nullptr);
    return SCMP_ACT_TRAP;
}

}  // namespace goldpipe::host::sandbox

#ifndef GOLDPIPE_SANITIZED

// A refused call kills a thread that has SIGSYS blocked, and drivers' threads tend to block all
// signals. These two take the place of the C library's, and leave that one open.

extern "C" [[gnu::visibility("default")]] int sigprocmask(int how, const sigset_t* set,
                                                          sigset_t* oset) noexcept {
    sigset_t copy;
    if (set != nullptr && how != SIG_UNBLOCK) {
        copy = *set;
        ::sigdelset(&copy, SIGSYS);
        set = &copy;
    }
    return static_cast<int>(::syscall(SYS_rt_sigprocmask, how, set, oset, _NSIG / 8));
}

extern "C" [[gnu::visibility("default")]] int pthread_sigmask(int how, const sigset_t* newmask,
                                                              sigset_t* oldmask) noexcept {
    return ::sigprocmask(how, newmask, oldmask) == 0 ? 0 : errno;
}

#endif

#else

/// Without knowing the registers, a handler could not answer.
std::uint32_t goldpipe::host::sandbox::prepare_for_refusals() {
    return SCMP_ACT_ERRNO(ENOSYS);
}

#endif
