// Copying between X11 programs and Wayland ones.

#include <fstream>

#include "tests/desktop/x11_fixture.h"

namespace goldpipe::test {
namespace {

constexpr const char* kText = "text/plain;charset=utf-8";

/// The longer is sent in parts, by both ends.
std::vector<std::string> texts() {
    std::string longer;
    for (int i = 0; longer.size() < 3'000'000; ++i) longer += std::to_string(i) + "金";
    return {"Goldfish 金魚", longer};
}

TEST_F(X11, AWaylandProgramPastesWhatAnX11OneHasCopied) {
    WaylandClient client;
    client.watch(wl_data_device_manager_get_data_device(client.clipboard, client.seat));
    client.open_window({8, 8}, kBlue);
    client.finish();
    for (const std::string& text : texts()) {
        std::ofstream(machine().folder / "copied") << text;
        const Process owner(
            {"xclip", "-quiet", "-selection", "clipboard", machine().folder / "copied"});
        client.expect_event(std::string("wl_data_offer.offer ") + kText);
        std::array<int, 2> ends{};
        ASSERT_EQ(::pipe2(ends.data(), O_CLOEXEC), 0);
        const Descriptor pasted(ends[0]);
        wl_data_offer_receive(client.last_offer, kText, Descriptor(ends[1]).get());
        wl_display_flush(client.display);
        std::string all;
        std::array<char, 65536> part{};
        for (ssize_t size = 0; (size = ::read(pasted.get(), part.data(), part.size())) > 0;)
            all.append(part.data(), size);
        EXPECT_TRUE(all == text) << all.size() << " bytes of " << text.size();
    }
}

TEST_F(X11, AnX11ProgramPastesWhatAWaylandOneHasCopied) {
    WaylandClient client;
    wl_data_source* const source =
        client.watch(wl_data_device_manager_create_data_source(client.clipboard));
    wl_data_source_offer(source, kText);
    wl_data_device_set_selection(
        client.watch(wl_data_device_manager_get_data_device(client.clipboard, client.seat)), source,
        0);
    client.finish();
    wait_until([&] { return XGetSelectionOwner(x, atom("CLIPBOARD")) != None; });
    const auto paste = [&](const std::string& text, const char* target) {
        Process reader({"xclip", "-o", "-selection", "clipboard", "-t", target});
        client.expect_event(std::string("wl_data_source.send ") + kText);
        EXPECT_EQ(::write(client.last_file.get(), text.data(), text.size()), text.size());
        client.last_file = {};
        return reader.finish().output;
    };
    for (const std::string& text : texts()) EXPECT_TRUE(paste(text, "UTF8_STRING") == text);
    EXPECT_EQ(paste("Café 金", "STRING"), "Caf\xe9 ?");
}

}  // namespace
}  // namespace goldpipe::test
