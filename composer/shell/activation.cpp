// xdg_activation_v1: the client that has the keyboard may hand it on, with a token.

#include <deque>

#include "composer/protocol/xdg-activation-server.h"
#include "composer/server/composer.h"
#include "composer/shell/globals.h"
#include "transport/system/random.h"

namespace goldpipe::compositor {
namespace {

/// Those that are good, for one use each. There is one composer in a process.
std::deque<std::string>& good_tokens() {
    static std::deque<std::string> tokens;
    return tokens;
}

class Token : public Resource {
public:
    static constexpr const wl_interface* kInterface = &xdg_activation_token_v1_interface;
    using Resource::Resource;

    void commit() {
        constexpr std::size_t kMostTokens = 64;
        insist(!std::exchange(is_used_, true), XDG_ACTIVATION_TOKEN_V1_ERROR_ALREADY_USED,
               "the token has been made already");
        const std::string token = random_token();
        if (client() == composer.seat.keyboard.client()) good_tokens().push_back(token);
        if (good_tokens().size() > kMostTokens) good_tokens().pop_front();
        send(xdg_activation_token_v1_send_done, token.c_str());
    }

    static constexpr struct xdg_activation_token_v1_interface kRequests {
        ignored, ignored, ignored, on<&Token::commit>, on<&Token::destroy>
    };

private:
    bool is_used_ = false;
};

struct Activation : Resource {
    static constexpr const wl_interface* kInterface = &xdg_activation_v1_interface;
    using Resource::Resource;

    void get_token(std::uint32_t id) { create_child<Token>(id); }

    void activate(const char* token, wl_resource* surface) {
        if (std::erase(good_tokens(), token) == 0) return;
        for (const std::shared_ptr<View>& view : composer.scene.views()) {
            if (view->surface.lock() == from<Surface>(surface)) composer.scene.activate(view);
        }
        composer.redraw();
    }

    static constexpr struct xdg_activation_v1_interface kRequests {
        on<&Activation::destroy>, on<&Activation::get_token>, on<&Activation::activate>
    };
};

}  // namespace

void offer_activation(wl_display* display, Composer& composer) {
    add_global<Activation>(display, composer, 1);
}

}  // namespace goldpipe::compositor
