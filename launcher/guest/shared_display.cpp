#include "launcher/guest/shared_display.h"

#include <poll.h>
#include <sys/socket.h>

#include <list>

#include "composer/public/composer_process.h"
#include "launcher/files/layout.h"
#include "launcher/files/output_file.h"
#include "launcher/loan/loan.h"
#include "launcher/process/spawn.h"
#include "transport/api/word_list.h"
#include "transport/pipe/errors.h"
#include "transport/system/log.h"
#include "transport/system/meeting_place.h"
#include "transport/wire/digest.h"
#include "transport/wire/handshake.h"

// The keeper sends a command its variables, as a length and then names and values that each end
// with a zero. After that they exchange single words, between which the oldest command also gets
// the log of the keeper and the composer: they hold no command's standard streams open.

namespace goldpipe::launcher {
namespace {

enum class Word : char { kLeaving, kFarewell, kEnd };

constexpr std::chrono::milliseconds kBetweenTriesToJoin{250};
constexpr std::array kEndingSignals{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

bool is_word(char each) {
    return static_cast<unsigned char>(each) <= static_cast<unsigned char>(Word::kEnd);
}

/// Copies the log among what has come, and says whether `wanted` has. Throws PipeClosed.
bool hear_keeper(const Descriptor& keeper, Word wanted) {
    std::string text(4096, '\0');
    text.resize(receive_some(keeper, std::as_writable_bytes(std::span(text))));
    const bool has_come = contains(text, static_cast<char>(wanted));
    std::erase_if(text, is_word);
    static_cast<void>(write_all(STDERR_FILENO, text));
    return has_come;
}

/// Commands that use different renderers cannot share a composer.
std::string place_name(const SharedDisplay::Wish& wish) {
    std::string renderer = wish.host ? to_string(*wish.host) : "";
    for (const char* const name : {kAddressVariable, kSoftwareAddressVariable, kTokenVariable}) {
        const auto given = wish.environment.find(name);
        const char* const value =
            given != wish.environment.end() ? given->second.c_str() : std::getenv(name);
        renderer.append("\n").append(value != nullptr ? value : "");
    }
    return "display-" + to_hex(digest_of(wire::Bytes(std::string_view(renderer)))).substr(0, 8);
}

std::string packed(const Environment& variables) {
    std::string text;
    for (const auto& [name, value] : variables)
        text.append(name).append(1, '\0').append(value).append(1, '\0');
    const std::uint32_t size = text.size();
    return text.insert(0, reinterpret_cast<const char*>(&size), sizeof(size));
}

Environment receive_variables(const Descriptor& keeper) {
    std::uint32_t size = 0;
    receive_all(keeper, writable_bytes_of(size));
    std::string text(size, '\0');
    receive_all(keeper, std::as_writable_bytes(std::span(text)));
    Environment variables;
    for (std::size_t at = 0; at < text.size();) {
        const std::string name = text.c_str() + at;
        at = std::min(at + name.size() + 1, text.size());
        at += (variables[name] = text.c_str() + at).size() + 1;
    }
    return variables;
}

class Keeper {
public:
    Keeper(std::string place, const Listener& listener, const Descriptor& log, Programs& programs,
           Loan* loan, const Environment& variables)
        : place_(std::move(place)),
          listener_(listener),
          log_(log),
          programs_(programs),
          loan_(loan),
          greeting_(packed(variables)) {}

    void run() {
        const Descriptor signals = open_signal_queue();
        while (is_open_ || !commands_.empty()) {
            std::vector<pollfd> events{{signals.get(), POLLIN},
                                       {is_open_ ? listener_.socket.get() : -1, POLLIN},
                                       {loan_ != nullptr ? loan_->news() : -1, POLLIN},
                                       {commands_.empty() ? -1 : log_.get(), POLLIN}};
            const bool is_lost = loan_ != nullptr && loan_->news() < 0;
            for (const Command& each : commands_) events.push_back({each.socket.get(), POLLIN});
            ::poll(events.data(), events.size(), is_lost ? kBetweenTriesToJoin.count() : -1);

            if (events[0].revents != 0 && contains(kEndingSignals, wait_for_signal().si_signo))
                return;
            reap_composer();
            if (events[3].revents != 0) pass_log();
            auto event = events.begin() + 4;
            for (auto each = commands_.begin(); each != commands_.end(); ++event)
                each = event->revents == 0 || hear(*each) ? std::next(each) : commands_.erase(each);
            if (is_open_ && events[1].revents != 0) admit();
            if (loan_ != nullptr && !loan_->tend()) end_commands();
        }
    }

private:
    struct Command {
        Descriptor socket;
        bool is_leaving = false;
    };

    static void reap_composer() {
        if (int status = 0; ::waitpid(-1, &status, WNOHANG) > 0)
            log_line("the composer " + ExitStatus(status).describe());
    }

    void pass_log() const {
        std::string text(4096, '\0');
        text.resize(std::max<ssize_t>(::read(log_.get(), text.data(), text.size()), 0));
        std::erase_if(text, is_word);
        send_if_room(commands_.front().socket.get(), std::as_bytes(std::span(text)), {});
    }

    void admit() {
        const Descriptor& socket =
            commands_.emplace_back(Command{accept_from(listener_.socket)}).socket;
        send_if_room(socket.get(), std::as_bytes(std::span(greeting_)), {});
    }

    /// False if it has gone.
    bool hear(Command& command) {
        Word word{};
        const bool has_spoken = ::read(command.socket.get(), &word, sizeof(word)) > 0;
        command.is_leaving = true;
        if (std::ranges::all_of(commands_, &Command::is_leaving)) close_unless_wanted();
        if (has_spoken) send_if_room(command.socket.get(), bytes_of(Word::kFarewell), {});
        return has_spoken;
    }

    void close_unless_wanted() {
        if (!is_open_) return;
        const MeetingPlace locked(place_);
        if (pollfd caller{listener_.socket.get(), POLLIN}; ::poll(&caller, 1, 0) > 0) return;
        ::unlink(locked.socket_path.c_str());
        is_open_ = false;
        programs_.freeze_screen();
    }

    void end_commands() {
        loan_ = nullptr;
        for (const Command& each : commands_)
            send_if_room(each.socket.get(), bytes_of(Word::kEnd), {});
    }

    const std::string place_;
    const Listener& listener_;
    const Descriptor& log_;
    Programs& programs_;
    Loan* loan_;
    const std::string greeting_;
    std::list<Command> commands_;
    bool is_open_ = true;
};

void start_keeper(const std::string& place, const Address& address,
                  const SharedDisplay::Wish& wish) {
    // Here, so that it is this command that fails if the host does, or a part is missing.
    static_cast<void>(libexec_program(compositor::kComposerProgram));
    std::optional<Loan> loan;
    Environment lent;
    if (wish.host) {
        loan.emplace(*wish.host, wish.guest_name);
        lent = {{kAddressVariable, to_string(loan->address)}, {kTokenVariable, loan->token}};
    }
    ::unlink(address.location.c_str());
    const Listener listener = listen_on(address);
    std::vector kept{listener.socket.get()};
    if (loan) kept.push_back(loan->news());

    const pid_t starter = fork_worker(kept, [&] {
        if (::daemon(1, 1) != 0) throw_errno("daemon");
        const std::array log = make_socket_pair();
        ::fcntl(log[1].get(), F_SETFL, O_NONBLOCK);
        ::dup2(open_null_device().get(), STDIN_FILENO);
        for (const int output : {STDOUT_FILENO, STDERR_FILENO}) ::dup2(log[1].get(), output);
        return supervise([&](const Front& front, const PrivateFolder& folder) {
            Programs programs(front, folder);
            Environment for_composer = lent;
            for_composer.insert(wish.environment.begin(), wish.environment.end());
            lent.merge(programs.start_composer(for_composer, X11Mode::kComposer));
            Keeper(place, listener, log[0], programs, loan ? &*loan : nullptr, lent).run();
            programs.end_all_except({});
            return ExitStatus::from_code(0);
        });
    });
    ::waitpid(starter, nullptr, 0);
}

Descriptor reach_keeper(const SharedDisplay::Wish& wish) {
    const std::string name = place_name(wish);
    const MeetingPlace place(name);
    const Address address{Transport::kUnix, place.socket_path};
    try {
        return connect_to(address, wire::kHandshakeTimeout);
    } catch (const std::system_error&) {
        start_keeper(name, address, wish);
    }
    return connect_to(address, wire::kHandshakeTimeout);
}

}  // namespace

SharedDisplay::SharedDisplay(const Wish& wish) : keeper_(reach_keeper(wish)) {
    try {
        set_timeout(keeper_, {});
        variables = receive_variables(keeper_);
    } catch (const PipeClosed&) {
        throw std::runtime_error("the composer could not be started");
    }
}

void SharedDisplay::watch() const {
    ::fcntl(keeper_.get(), F_SETOWN, ::getpid());
    ::fcntl(keeper_.get(), F_SETFL, ::fcntl(keeper_.get(), F_GETFL) | O_ASYNC);
}

std::optional<Clock::time_point> SharedDisplay::tend() {
    try {
        for (pollfd news{keeper_.get(), POLLIN}; ::poll(&news, 1, 0) > 0;) {
            if (hear_keeper(keeper_, Word::kEnd)) return std::nullopt;
        }
    } catch (const PipeClosed&) {
        // The program goes on with no composer.
    }
    return kNever;
}

void SharedDisplay::announce_leaving() const {
    try {
        set_timeout(keeper_, wire::kHandshakeTimeout);
        send_all(keeper_, bytes_of(Word::kLeaving));
        while (!hear_keeper(keeper_, Word::kFarewell)) {
        }
    } catch (const PipeClosed&) {
        // The keeper has gone, and its composer with it.
    }
}

}  // namespace goldpipe::launcher
