#include "tests/service/service_fixture.h"

#include <csignal>

namespace goldpipe::test {

void ServiceTest::TearDown() {
    if (host) stop();
    // They tidy up after themselves only if they are not killed.
    for (Process& guest : guests) {
        if (guest.pid() != 0) guest.finish();
    }
}

void ServiceTest::serve(Words options, const std::string& where) {
    options.insert(options.begin(), {goldpipe, "host", "--listen", where, "--control", control});
    host.emplace(options, [this] { enter_environment(); });
    address = host->read_line().substr(std::string("Listening on ").size());
    for (std::string line; !line.starts_with("Control on ");) {
        line = host->read_line();
        control = line.substr(std::string("Control on ").size());
    }
}

std::string ServiceTest::stop() {
    host->send_signal(SIGTERM);
    const Outcome outcome = host->finish();
    host.reset();
    EXPECT_EQ(outcome.code, 0) << outcome.errors;
    EXPECT_THAT(outcome.errors, AllOf(Not(HasSubstr("Sanitizer")), Not(HasSubstr(kToken))));
    return outcome.errors;
}

Outcome ServiceTest::draw(Words options) const {
    options.insert(options.begin(), tls.begin(), tls.end());
    options.insert(options.begin(), {"demo", "boot", "--gpu", "host", "--connect", address});
    return run(options);
}

Process& ServiceTest::add_guest(const Words& program, const Words& options) {
    Words command{goldpipe, "run", "--gpu", "host", "--connect", address};
    for (const Words& part : {tls, options, Words{"--"}, program})
        command.insert(command.end(), part.begin(), part.end());
    return guests.emplace_back(command, [this] { enter_environment(); });
}

Process& ServiceTest::join(const std::string& script) {
    Process& guest = add_guest({"bash", "-c", "echo; read -r; " + script});
    guest.read_line();
    return guest;
}

Process& ServiceTest::paint(const std::string& colour, const Words& options) {
    Words all{"--display", "64x48"};
    all.insert(all.end(), options.begin(), options.end());
    Process& guest = add_guest({PAINTER, colour, "shown"}, all);
    EXPECT_EQ(guest.read_line(), "drawn");
    return guest;
}

Outcome ServiceTest::ctl(Words arguments) const {
    arguments.insert(arguments.begin(), tls.begin(), tls.end());
    arguments.insert(arguments.begin(), {"ctl", "--control", control});
    return run(arguments);
}

nlohmann::json ServiceTest::status() const {
    return nlohmann::json::parse(ctl({"status", "--json"}).output).at("guests");
}

Picture ServiceTest::screenshot(int guest) const {
    wait_until([&] {
        return ctl({"--guest", std::to_string(guest), "screenshot", "shot.png"}).code == 0;
    });
    return Picture(folder / "shot.png");
}

bool ServiceTest::shows(int guest, const std::string& colour) const {
    const auto byte = [rgb = std::stoul(colour, nullptr, 16)](int shift) {
        return static_cast<png_byte>(rgb >> shift);
    };
    const Picture picture = screenshot(guest);
    return picture.pixels ==
           std::vector(picture.pixels.size(), Colour{byte(16), byte(8), byte(0), 255});
}

}  // namespace goldpipe::test
