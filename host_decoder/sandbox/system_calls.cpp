// The system calls that the renderer may make. refusals.h says what becomes of any other.

#include <fcntl.h>
#include <sched.h>
#include <seccomp.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>

#include "host_decoder/sandbox/gpu_drivers.h"
#include "host_decoder/sandbox/refusals.h"
#include "host_decoder/sandbox/sandbox.h"

namespace goldpipe::host::sandbox {
namespace {

// By name, since no architecture has them all.
// clang-format off
constexpr std::array kAllowed{
    // Memory.
    "brk", "mmap", "munmap", "mprotect", "mremap", "madvise", "mincore", "msync", "membarrier",
    "memfd_create", "ftruncate", "fallocate", "get_mempolicy",
    // Descriptors that it has. It can make no new connection.
    "read", "readv", "pread64", "write", "writev", "pwrite64", "lseek", "close", "dup", "dup2", "dup3",
    "accept4", "recvfrom", "recvmsg", "sendto", "sendmsg", "shutdown", "getsockname", "getpeername",
    "getsockopt", "setsockopt", "eventfd2", "pipe2",
    // Files, as far as files.cpp lets it.
    "open", "openat", "access", "faccessat", "faccessat2", "stat", "lstat", "fstat", "newfstatat",
    "statx", "fstatfs", "statfs", "readlink", "readlinkat", "getdents64", "getcwd", "flock", "mkdir",
    "mkdirat", "rename", "renameat", "renameat2", "unlink", "unlinkat",
    // Waiting.
    "futex", "poll", "ppoll", "select", "pselect6", "epoll_create1", "epoll_ctl", "epoll_wait",
    "epoll_pwait", "nanosleep", "clock_nanosleep", "sched_yield", "restart_syscall",
    // Its own threads and signals.
    "set_robust_list", "rseq", "exit", "exit_group", "rt_sigaction", "rt_sigprocmask", "rt_sigreturn",
    "sigaltstack",
    // Facts.
    "clock_gettime", "clock_getres", "gettimeofday", "time", "getpid", "gettid", "getuid", "geteuid",
    "getgid", "getegid", "getcpu", "getrandom", "getrusage", "sched_getaffinity", "sched_getparam",
    "sched_getscheduler", "getpriority", "sched_get_priority_max", "sched_get_priority_min",
    "sysinfo", "uname"};
// clang-format on

/// Xlib hands the window's pixels over in these.
constexpr std::array kAllowedForWindow{"shmget", "shmat", "shmdt", "shmctl"};

class Filter {
public:
    Filter() : filter_(::seccomp_init(prepare_for_refusals()), ::seccomp_release) {
        check(filter_ ? 0 : -ENOMEM);
        check(::seccomp_attr_set(filter_.get(), SCMP_FLTATR_CTL_TSYNC, 1));
        check(::seccomp_attr_set(filter_.get(), SCMP_FLTATR_CTL_OPTIMIZE, 2));
        // Or older kernels would also slow down all of the driver's own code.
        ::seccomp_attr_set(filter_.get(), SCMP_FLTATR_CTL_SSB, 1);
    }

    using Conditions = std::initializer_list<scmp_arg_cmp>;

    void allow(const char* name, Conditions conditions = {}) const {
        add(SCMP_ACT_ALLOW, name, conditions);
    }
    /// With no word in the log, for a call that libraries try as a matter of course.
    void decline(const char* name, Conditions conditions = {}) const {
        add(SCMP_ACT_ERRNO(ENOSYS), name, conditions);
    }

    void enforce() const { check(::seccomp_load(filter_.get())); }

private:
    void add(std::uint32_t action, const char* name, Conditions conditions) const {
        const int call = ::seccomp_syscall_resolve_name(name);
        if (call >= 0)
            check(::seccomp_rule_add_array(filter_.get(), action, call, conditions.size(),
                                           conditions.begin()));
    }

    static void check(int result) {
        if (result != 0)
            throw std::system_error(
                -result, std::generic_category(),
                "the sandbox cannot filter system calls (--no-sandbox does without)");
    }

    std::unique_ptr<void, void (*)(void*)> filter_;
};

/// The kernel ignores the upper half of an int, so that is left out by default.
scmp_arg_cmp argument_is(unsigned index, std::uint64_t value, std::uint64_t mask = 0xffffffff) {
    return {index, SCMP_CMP_MASKED_EQ, mask, value};
}

void allow_requests(const Filter& filter, const DriverFamily& family) {
    for (const std::uint64_t type : family.ioctl_types)
        filter.allow("ioctl", {argument_is(1, type << 8, 0xff00)});
    if (!family.has_timeslice_groups) return;
    // Of the terminal's requests, none that has a direction has a number below 32.
    for (const unsigned direction : {_IOC_READ, _IOC_WRITE, _IOC_READ | _IOC_WRITE})
        filter.allow("ioctl", {argument_is(1, _IOC(direction, 'T', 0, 0), 0xc000ffe0)});
}

}  // namespace

void close_off_system_calls(const Settings& settings) {
    const Filter filter;
    for (const char* const name : kAllowed) filter.allow(name);
    for (const char* const name : kAllowedForWindow) {
        if (settings.wants_window) filter.allow(name);
    }
    for (const DriverFamily& family : driver_families()) allow_requests(filter, family);
    for (const int request : {FIONREAD, FIONBIO}) filter.allow("ioctl", {argument_is(1, request)});
    // Not F_SETOWN, which would send signals to other processes.
    for (const int command : {F_GETFD, F_SETFD, F_GETFL, F_SETFL, F_DUPFD, F_DUPFD_CLOEXEC,
                              F_ADD_SEALS, F_GET_SEALS, F_SETLK})
        filter.allow("fcntl", {argument_is(1, command)});
    for (const int option : {PR_SET_NAME, PR_GET_NAME})
        filter.allow("prctl", {argument_is(0, option)});

    filter.allow("clone", {argument_is(0, CLONE_THREAD, CLONE_THREAD)});
    // A datagram socket could send to any address.
    filter.allow("socketpair", {argument_is(0, AF_UNIX), argument_is(1, SOCK_STREAM, 0xf)});
    filter.allow("tgkill", {argument_is(0, ::getpid())});
    filter.allow("kcmp", {argument_is(0, ::getpid()), argument_is(1, ::getpid())});
    filter.allow("prlimit64", {argument_is(0, 0)});
    for (const char* const name : {"sched_setaffinity", "sched_setparam", "sched_setscheduler"})
        filter.allow(name, {argument_is(0, 0)});
    filter.allow("setpriority", {argument_is(0, PRIO_PROCESS), argument_is(1, 0)});

    filter.decline("ioctl", {argument_is(1, TCGETS)});
    // The C library makes these two with every signal blocked.
    filter.decline("clone3");
    filter.decline("clone", {argument_is(0, CLONE_VFORK, CLONE_VFORK | CLONE_THREAD)});
    filter.enforce();
}

}  // namespace goldpipe::host::sandbox
