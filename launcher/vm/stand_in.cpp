#include "launcher/vm/stand_in.h"

#include <poll.h>
#include <sys/prctl.h>

#include <atomic>
#include <thread>
#include <tuple>

#include "launcher/files/output_file.h"
#include "launcher/process/children.h"
#include "launcher/process/spawn.h"
#include "launcher/vm/qemu.h"
#include "transport/api/word_list.h"
#include "transport/pipe/errors.h"
#include "transport/pipe/multiplexer.h"
#include "transport/pipe/socket.h"

namespace goldpipe::launcher::vm {
namespace {

/// Before the program has started, these end the run.
constexpr std::array kEndingSignals{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
/// These are the host's own business.
constexpr std::array kUnsentSignals{SIGCHLD, SIGCONT, SIGPIPE, SIGTTIN, SIGTTOU, SIGWINCH};

/// The threads that talk to the guest's agent, and all that they use.
struct Channels {
    /// On the multiplexer's thread.
    void accept(Descriptor socket) {
        const std::size_t channel = opened++;
        if (channel >= kChannelCount) return;
        carriers[channel] = std::thread([this, channel, socket = std::move(socket)] {
            try {
                serve(channel, socket);
            } catch (const PipeClosed&) {
                // The main thread will see QEMU end.
            }
        });
    }

    void serve(std::size_t channel, const Descriptor& socket) {
        if (channel == kInput) {
            copy_all(STDIN_FILENO, socket.get());
        } else if (channel != kControl) {
            while (!copy_all(socket.get(), channel == kOutput ? STDOUT_FILENO : STDERR_FILENO))
                send({SIGPIPE});
            report(unfinished_outputs, -1);
        } else {
            job.send(socket);
            int word = 0;
            receive_all(socket, writable_bytes_of(word));
            control = Descriptor(::dup(socket.get()));
            report(stage, 1);
            receive_all(socket, writable_bytes_of(word));
            // Only what a program can end with.
            status = WIFSIGNALED(word) ? WTERMSIG(word) : W_EXITCODE(WEXITSTATUS(word), 0);
            report(stage, 1);
        }
    }

    void send(const Signal& signal) const {
        if (stage != 0) send_if_room(control.get(), bytes_of(signal), {});
    }

    static void report(std::atomic<int>& count, int change) {
        count += change;
        ::kill(::getpid(), SIGCHLD);
    }

    Job job;
    Descriptor port;
    std::atomic<std::size_t> opened = 0;
    Descriptor control;
    std::atomic<int> stage = 0;  ///< 1 once the program has started, and 2 once it has ended.
    std::atomic<int> unfinished_outputs = 2;
    int status = 0;
    std::thread multiplexer;
    std::array<std::thread, kChannelCount> carriers;
};

class StandIn {
public:
    StandIn(const Job& job, const std::vector<std::string>& qemu, const Descriptor& pipe,
            Console& console)
        : console_(console) {
        auto screen = make_socket_pair();
        auto port = make_socket_pair();
        const Descriptor no_input = open_null_device();
        qemu_ = spawn(qemu, [&] {
            ::setsid();
            ::prctl(PR_SET_PDEATHSIG, SIGKILL);
            const sigset_t none{};
            ::sigprocmask(SIG_SETMASK, &none, nullptr);
            static_assert(kConsoleFd == 3 && kAgentFd == 4 && kPipeFd == 5);
            const int words = screen[1].get();
            pass_only_descriptors({no_input.get(), words, words, words, port[1].get(), pipe.get()});
        });
        console_ = {std::move(screen[0])};
        channels_->job = job;
        channels_->port = std::move(port[0]);

        channels_->multiplexer = std::thread([channels = channels_.get()] {
            try {
                Multiplexer(channels->port, std::bind_front(&Channels::accept, channels),
                            kChannelCount)
                    .run();
            } catch (const std::exception& error) {
                log_line(std::string("the guest's agent broke off: ") + error.what());
                ::kill(::getpid(), SIGTERM);
            }
        });
    }
    StandIn(const StandIn&) = delete;
    StandIn& operator=(const StandIn&) = delete;
    ~StandIn() {
        if (qemu_ != 0) kill_and_reap(qemu_);
        // With no channel open it ends at once, and this process may then start another QEMU.
        if (channels_->opened == 0) channels_->multiplexer.join();
        // A carrier may be blocked for ever on a standard stream, so it cannot be joined. The
        // threads and all that they use pass to the process, which is about to end by _Exit.
        if (channels_->opened != 0) std::ignore = channels_.release();
    }

    ExitStatus follow(std::chrono::seconds time_to_boot) {
        const Clock::time_point deadline = Clock::now() + time_to_boot;
        const Descriptor signals = open_signal_queue();
        while (channels_->stage != 2 || channels_->unfinished_outputs != 0) {
            if (channels_->stage == 0 && Clock::now() > deadline) {
                throw std::runtime_error("the guest did not boot within the limit of " +
                                         std::to_string(time_to_boot.count()) +
                                         " seconds (--boot-timeout)");
            }
            std::array<pollfd, 2> events{
                {{signals.get(), POLLIN}, {console_.socket.get(), POLLIN}}};
            ::poll(events.data(), events.size(), channels_->stage == 0 ? 200 : -1);
            console_.catch_up();
            if (events[0].revents == 0) continue;
            if (const auto status = take(wait_for_signal())) return *status;
        }
        return ExitStatus(channels_->status);
    }

private:
    /// Returns a status if the signal ends the run.
    std::optional<ExitStatus> take(const siginfo_t& signal) {
        const int number = signal.si_signo;
        if (number == SIGCHLD) {
            check_qemu();
        } else if (number == SIGTSTP) {
            ::kill(qemu_, SIGSTOP);
            ::raise(SIGSTOP);
            ::kill(qemu_, SIGCONT);
        } else if (contains(kEndingSignals, number) &&
                   (channels_->stage != 1 || signal.si_pid == ::getpid())) {
            return ExitStatus(number);
        } else if (!contains(kUnsentSignals, number)) {
            channels_->send({number, is_from_terminal(signal)});
        }
        return std::nullopt;
    }

    void check_qemu() {
        const std::optional<ExitStatus> status = reap(qemu_);
        if (!status) return;
        qemu_ = 0;
        const std::string cause =
            status->succeeded() ? "the guest has stopped" : "QEMU " + status->describe();
        if (channels_->opened == 0) throw NoBoot(cause + " before the program could start");
        // What the program wrote last may still be on its way.
        const Clock::time_point deadline = Clock::now() + std::chrono::milliseconds(500);
        while (channels_->unfinished_outputs != 0 && wait_for_child_signal(deadline)) {
        }
        throw std::runtime_error(cause + " before the program had ended");
    }

    Console& console_;
    std::unique_ptr<Channels> channels_ = std::make_unique<Channels>();
    pid_t qemu_ = 0;
};

}  // namespace

ExitStatus stand_in_for(const Job& job, const std::vector<std::string>& qemu,
                        const Descriptor& pipe, std::chrono::seconds time_to_boot,
                        Console& console) {
    return StandIn(job, qemu, pipe, console).follow(time_to_boot);
}

}  // namespace goldpipe::launcher::vm
