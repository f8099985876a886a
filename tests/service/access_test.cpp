// Who may use a host, and over what.

#include <sys/socket.h>

#include <fstream>

#include "tests/service/service_fixture.h"
#include "transport/pipe/socket.h"
#include "transport/wire/handshake.h"

namespace goldpipe::test {
namespace {

namespace fs = std::filesystem;

class Access : public ServiceTest {
protected:
    void make_certificate(const std::string& name, const std::string& subject) const {
        Process openssl({"openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                         "ec_paramgen_curve:P-256", "-nodes", "-subj", "/CN=test", "-addext",
                         "subjectAltName=" + subject, "-keyout", folder / (name + ".key"), "-out",
                         folder / (name + ".pem")});
        ASSERT_EQ(openssl.finish().code, 0);
    }

    static std::string get(const std::string& where, const std::string& path,
                           const std::string& token) {
        const Descriptor socket = connect_to(Address::parse(where), std::chrono::minutes(1));
        const std::string request =
            "GET " + path + " HTTP/1.0\r\nAuthorization: Bearer " + token + "\r\n\r\n";
        send_all(socket, std::as_bytes(std::span(request)));
        std::string answer;
        for (char next = 0; ::recv(socket.get(), &next, 1, 0) == 1;) answer += next;
        return answer;
    }
};

TEST_F(Access, TcpNeedsATokenAndOffLoopbackTls) {
    for (const char* const option : {"--listen", "--control", "--metrics"}) {
        const auto refusal = [&](const std::string& where) {
            const Outcome outcome = run({"host", "--listen", "unix:runtime/host", option, where});
            EXPECT_EQ(outcome.code, 2);
            return outcome.errors;
        };
        environment.erase(kTokenVariable);
        EXPECT_THAT(refusal("tcp:127.0.0.1:0"), IsOneLineWith("needs a token in GOLDPIPE_TOKEN"));
        environment[kTokenVariable] = "short";
        EXPECT_THAT(refusal("tcp:127.0.0.1:0"), IsOneLineWith("16 to 64 bytes"));
        environment[kTokenVariable] = kToken;
        EXPECT_THAT(refusal("tcp:0.0.0.0:0"), IsOneLineWith("not on loopback"));
    }
}

TEST_F(Access, EveryDoorAsksForTheTokenAndNoProgramSeesIt) {
    environment[kTokenVariable] = kToken;
    control = "tcp:127.0.0.1:0";
    serve({"--metrics", "tcp:127.0.0.1:0"}, "tcp:127.0.0.1:0");
    const std::string metrics = host->read_line().substr(std::string("Metrics on ").size());
    EXPECT_EQ(draw().code, 0);
    EXPECT_EQ(ctl({"status"}).code, 0);
    EXPECT_THAT(get(metrics, "/metrics", kToken), HasSubstr("\ngoldpipe_guests_limit 64\n"));
    EXPECT_THAT(get(metrics, "/other", kToken), HasSubstr(" 404 "));
    EXPECT_THAT(join("echo $GOLDPIPE_TOKEN").finish().output, MatchesRegex("[0-9a-f]{32}\n"));

    environment[kTokenVariable] = "somebody else's token";
    EXPECT_THAT(draw().errors, IsOneLineWith("the token is missing or wrong"));
    EXPECT_THAT(ctl({"status"}).errors, IsOneLineWith("is missing or wrong"));
    EXPECT_THAT(get(metrics, "/metrics", "wrong"),
                AllOf(HasSubstr(" 401 "), Not(HasSubstr("goldpipe_"))));
    environment.erase(kTokenVariable);
    EXPECT_EQ(ctl({"status"}).code, 1);
}

TEST_F(Access, TlsCarriesThePipeAndControlToThoseWhoTrustTheCertificate) {
    make_certificate("host", "IP:127.0.0.1");
    make_certificate("other", "IP:127.0.0.1");
    environment[kTokenVariable] = kToken;
    control = "tcp:127.0.0.1:0";
    serve({"--tls-cert", "host.pem", "--tls-key", "host.key"}, "tcp:127.0.0.1:0");
    EXPECT_EQ(draw().code, 125);
    EXPECT_EQ(ctl({"status"}).code, 1);

    tls = {"--tls-ca", "other.pem"};
    EXPECT_THAT(draw().errors, HasSubstr("certificate"));
    EXPECT_EQ(ctl({"status"}).code, 1);

    std::ofstream(folder / "junk.pem") << "no certificate";
    for (const std::string unusable : {"junk.pem", "absent.pem"}) {
        tls = {"--tls-ca", unusable};
        for (const Outcome& outcome : {draw(), ctl({"status"})})
            EXPECT_THAT(outcome.errors, IsOneLineWith("--tls-ca: cannot use '" + unusable));
    }

    tls = {"--tls-ca", "host.pem"};
    Process& guest = paint("204060");
    EXPECT_TRUE(shows(1, "204060"));
    EXPECT_EQ(guest.finish().code, 0);
}

TEST_F(Access, ACertificateForAnotherHostIsRefused) {
    make_certificate("host", "DNS:elsewhere.invalid");
    environment[kTokenVariable] = kToken;
    serve({"--tls-cert", "host.pem", "--tls-key", "host.key"}, "tcp:127.0.0.1:0");
    EXPECT_THAT(draw({"--tls-ca", "host.pem"}).errors, HasSubstr("mismatch"));
}

TEST_F(Access, SocketsArePrivateUnlessToldOtherwiseAndOnlyADeadOneIsReplaced) {
    listen_on({Transport::kUnix, runtime_folder / "host"});
    serve();
    for (const char* const name : {"host", "control"})
        EXPECT_EQ(fs::status(runtime_folder / name).permissions(), fs::perms(0600));
    EXPECT_THAT(run({"host", "--listen", address}).errors, IsOneLineWith("already in use"));
    EXPECT_THAT(run({"host", "--listen", "unix:runtime"}).errors, IsOneLineWith("already in use"));
    EXPECT_EQ(draw().code, 0);
    stop();

    serve({"--socket-mode", "660"});
    EXPECT_EQ(fs::status(runtime_folder / "host").permissions(), fs::perms(0660));
}

TEST_F(Access, AProgramNeedsItsGuestsToken) {
    serve();
    const fs::path triangle = goldpipe.parent_path() / "../libexec/goldpipe/goldpipe-triangle";
    EXPECT_THAT(add_guest({"env", "GOLDPIPE_TOKEN=guessed", triangle}).finish().errors,
                HasSubstr("no guest has this token"));
}

TEST_F(Access, CallersThatSayLittleOrNonsenseHoldUpNobody) {
    serve();
    std::vector<Descriptor> callers;
    for (const std::size_t size : {0, 3, 103, 104, 500}) {
        for (const std::string& door : {address, control}) {
            callers.push_back(connect_to(Address::parse(door), std::chrono::seconds(10)));
            send_all(callers.back(), std::vector(size, std::byte{0xff}));
        }
    }
    callers.push_back(connect_to(Address::parse(address), std::chrono::seconds(10)));
    wire::open_session(callers.back(), {}, std::chrono::seconds(10));
    EXPECT_EQ(draw().code, 0);
    EXPECT_EQ(ctl({"status"}).code, 0);
}

#ifndef GOLDPIPE_SANITIZED
TEST_F(Access, EveryThreadOfARendererIsConfinedAndHasNoToken) {
    environment[kTokenVariable] = kToken;
    serve();
    paint("ffffff");
    const fs::path renderer = "/proc/" + status()[0]["renderer_pid"].dump();
    for (const fs::directory_entry& task : fs::directory_iterator(renderer / "task")) {
        EXPECT_THAT(read_file(task.path() / "status"),
                    AllOf(HasSubstr("NoNewPrivs:\t1"), HasSubstr("Seccomp:\t2"),
                          HasSubstr("CapEff:\t0000000000000000")));
    }
    EXPECT_THAT(read_file(renderer / "environ"), Not(HasSubstr(kToken)));
    EXPECT_THAT(read_file(renderer / "limits"), testing::ContainsRegex("core file size +0 +0 "));
}

TEST_F(Access, OnlyARunsOwnRendererKeepsADriverCache) {
    const fs::path cache = folder / "cache";
    environment["MESA_SHADER_CACHE_DIR"] = cache;
    serve();
    paint("ffffff");
    EXPECT_FALSE(exists(cache));
    ASSERT_EQ(run({"run", "--", PAINTER, "ffffff"}).code, 0);
    EXPECT_FALSE(is_empty(cache));
}
#endif

}  // namespace
}  // namespace goldpipe::test
