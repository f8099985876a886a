// --vnc, with LibVNCClient for a viewer.

#include <cstring>

#include "tests/desktop/gtk.h"
#include "tests/scripting/scripting_fixture.h"
#include "transport/pipe/errors.h"
#include "transport/pipe/socket.h"

// Last, because of its macros.
#include <rfb/rfbclient.h>

namespace goldpipe::test {
namespace {

constexpr const char* kSocket = "unix:runtime/vnc";
constexpr const char* kPassword = "two \"fish\"";

class Viewer {
public:
    /// A `host` is a socket's path, or a name.
    explicit Viewer(const std::string& host, int port = 0, const std::string& password = "",
                    const std::string& authority = "") {
        rfbEnableClientLogging = FALSE;
        given = {password, authority};
        client_ = rfbGetClient(8, 3, 4);
        std::free(std::exchange(client_->serverHost, ::strdup(host.c_str())));
        client_->serverPort = port;
        client_->canHandleNewFBSize = TRUE;
        client_->appData.encodingsString = "zrle raw";
        client_->GetCredential = credential;
        if (!rfbInitClient(client_, nullptr, nullptr)) client_ = nullptr;
    }
    Viewer(const Viewer&) = delete;
    Viewer& operator=(const Viewer&) = delete;
    ~Viewer() {
        if (client_ == nullptr) return;
        std::free(client_->frameBuffer);
        rfbClientCleanup(client_);
    }

    [[nodiscard]] rfbClient* get() const { return client_; }

    [[nodiscard]] std::vector<Colour> pixels() const {
        std::vector<Colour> all(static_cast<std::size_t>(client_->width) * client_->height);
        std::memcpy(all.data(), client_->frameBuffer, sizeof(Colour) * all.size());
        for (Colour& each : all) each.alpha = 255;
        return all;
    }

    void watch_until(const std::function<bool()>& condition) const {
        while (!condition()) {
            if (WaitForMessage(client_, 20'000) > 0 && !HandleRFBServerMessage(client_))
                throw std::runtime_error("the server has closed the connection");
        }
    }

private:
    static rfbCredential* credential(rfbClient* /*client*/, int kind) {
        auto* const made = static_cast<rfbCredential*>(std::calloc(1, sizeof(rfbCredential)));
        if (kind == rfbCredentialTypeX509) {
            made->x509Credential.x509CACertFile = ::strdup(given.second.c_str());
        } else {
            made->userCredential = {::strdup("anybody"), ::strdup(given.first.c_str())};
        }
        return made;
    }

    static inline std::pair<std::string, std::string> given;
    rfbClient* client_;
};

class Vnc : public ScriptingTest {
protected:
    [[nodiscard]] std::string socket() const { return runtime_folder / "vnc"; }

    /// Of a server that has been given port 0.
    static int port_of(const Process& guest) {
        wait_until([&] { return guest.errors_so_far().ends_with('\n'); });
        const std::string line = guest.errors_so_far();
        return std::stoi(line.substr(line.rfind(':') + 1));
    }
};

TEST_F(Vnc, AViewerSeesTheDemoMoveAndFollowsTheDisplaysSize) {
    Process demo = start({"demo", "goldfish", "--display", "160x120", "--vnc", "tcp:127.0.0.1:0",
                          "--control", control});
    await_window();
    const Viewer viewer("127.0.0.1", port_of(demo));
    ASSERT_NE(viewer.get(), nullptr);
    EXPECT_EQ(viewer.get()->width, 160);
    const auto is_water = [](Colour each) { return each.blue > each.red + 30; };
    viewer.watch_until([&] { return std::ranges::count_if(viewer.pixels(), is_water) > 160 * 40; });
    viewer.watch_until([&, first = viewer.pixels()] { return viewer.pixels() != first; });
    succeed({"display", "--rotation", "90"});
    viewer.watch_until([&] { return viewer.get()->width == 120; });
    demo.send_signal(SIGTERM);
    EXPECT_EQ(demo.finish().signal, SIGTERM);
}

TEST_F(Vnc, AViewerSeesExactPixelsClicksAGtkButtonAndTypes) {
    for (const char* const backend : {"wayland", "x11"}) {
        Process& guest = launch(gtk_program(backend), {"--display", "400x300", "--vnc", kSocket});
        await_window();
        const Viewer viewer(socket());
        ASSERT_NE(viewer.get(), nullptr);
        viewer.watch_until([&] {
            return viewer.pixels()[170 * 400 + 200] == Colour{0, 255, 0, 255} &&
                   viewer.pixels() == screenshot(1).pixels;
        });
        for (const int buttons : {0, 1, 0}) SendPointerEvent(viewer.get(), 200, 170, buttons);
        EXPECT_EQ(guest.read_line(), "clicked");

        // The second is Cyrillic_zhe, which the layout lacks.
        for (const auto& [symbol, character] : {std::pair(0x41, "65"), {0x6d6, "1078"}}) {
            for (const rfbBool is_down : {TRUE, FALSE}) SendKeyEvent(viewer.get(), symbol, is_down);
            while (guest.read_line() != std::string("key ") + character) {
            }
        }
        EXPECT_EQ(guest.finish().code, 0);
    }
}

TEST_F(Vnc, AViewerThatReadsNothingHoldsUpNeitherTheGuestNorAnother) {
    Process demo = start({"demo", "boot", "--vnc", kSocket, "--control", control});
    await_window();
    const Viewer idle(socket());
    ASSERT_NE(idle.get(), nullptr);
    idle.get()->appData.encodingsString = "raw";
    SetFormatAndEncodings(idle.get());
    for (int i = 0; i < 20; ++i) SendFramebufferUpdateRequest(idle.get(), 0, 0, 1280, 720, FALSE);
    succeed({"wait", "--frames", "30", "--timeout", "200"});
    const Viewer other(socket());
    for (int i = 0; i < 3; ++i)
        other.watch_until([&, last = other.pixels()] { return other.pixels() != last; });
    demo.send_signal(SIGTERM);
    demo.finish();
}

TEST_F(Vnc, WithAPasswordOnlyThatAdmitsAViewer) {
    ASSERT_EQ(
        tool({"openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=127.0.0.1",
              "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", "key.pem", "-out", "cert.pem"})
            .code,
        0);
    environment["GOLDPIPE_VNC_PASSWORD"] = kPassword;
    Process& guest =
        launch({"sh", "-c", "echo \"[$GOLDPIPE_VNC_PASSWORD]\"; exec \"$0\" 336699 shown", PAINTER},
               {"--display", "64x48", "--vnc", "tcp:127.0.0.1:0", "--tls-cert", "cert.pem",
                "--tls-key", "key.pem"});
    EXPECT_EQ(guest.read_line(), "[]");
    const int port = port_of(guest);
    EXPECT_EQ(Viewer("127.0.0.1", port, "two", folder / "cert.pem").get(), nullptr);

    // A viewer that chooses no security, which was not offered, is not let in.
    const Descriptor raw = connect_to(Address::parse("tcp:127.0.0.1:" + std::to_string(port)),
                                      std::chrono::minutes(1));
    set_timeout(raw, {});
    std::array<char, 14> offer{};
    send_all(raw, std::as_bytes(std::span(std::string_view("RFB 003.008\n\x01"))));
    receive_all(raw, writable_bytes_of(offer));
    EXPECT_EQ(std::string(offer.data(), offer.size()), "RFB 003.008\n\x01\x13");
    EXPECT_THROW(receive_some(raw, writable_bytes_of(offer)), PipeClosed);

    const Viewer viewer("127.0.0.1", port, kPassword, folder / "cert.pem");
    ASSERT_NE(viewer.get(), nullptr);
    viewer.watch_until([&] { return viewer.pixels()[0] == Colour{0x33, 0x66, 0x99, 255}; });
    EXPECT_THAT(guest.finish().errors, HasSubstr("turned away: its password is wrong"));
}

TEST_F(Vnc, AnAddressThatIsOpenOrInUseIsRefused) {
    const auto serve_at = [&](const std::string& where, const Words& options = {}) {
        return run(Words{"run", "--vnc", where} + options + Words{"--", "true"});
    };
    expect_failure(serve_at("tcp:0.0.0.0:0"), 2, "needs a password in GOLDPIPE_VNC_PASSWORD");
    const Listener taken = listen_on(Address::parse("tcp:127.0.0.1:0"));
    expect_failure(serve_at(to_string(taken.address)), 125, "Address already in use");
    const Words identity{"--tls-cert", "absent.pem", "--tls-key", "absent.pem"};
    expect_failure(serve_at(kSocket, identity), 2, "--tls-cert is for");
    environment["GOLDPIPE_VNC_PASSWORD"] = kPassword;
    expect_failure(serve_at(kSocket), 2, "needs --tls-cert and --tls-key");
    expect_failure(serve_at(kSocket, identity), 2, "cannot use 'absent.pem'");
}

}  // namespace
}  // namespace goldpipe::test
