// The X server. It starts when a program connects to its socket, and again after it has died.
#pragma once

#include "composer/x11/window_manager.h"

namespace goldpipe::compositor {

class Xwayland {
public:
    /// `display_name` is DISPLAY's value, and `authority` the file that holds the cookie.
    Xwayland(Composer& composer, std::string display_name, std::string authority);

private:
    struct ClientWatch : wl_listener {
        Composer* composer;
    };

    void await_program();
    void start();
    void launch();
    void become_manager();
    /// False if there was none.
    bool read_output();
    /// Ends it if it has not ended, and logs how it went.
    void clear_away();
    /// The program that is waiting gets no server.
    static void turn_away(const std::string& why);

    Composer& composer_;
    const std::string display_name_;
    const std::string authority_;
    std::optional<Watch> listener_watch_;

    pid_t pid_ = 0;
    ClientWatch client_watch_{};
    Descriptor readiness_;  ///< It writes here when it has started.
    std::optional<Watch> readiness_watch_;
    Descriptor output_;
    std::optional<Watch> output_watch_;
    std::string last_words_;
    Descriptor managers_socket_;
    std::optional<XConnection> connection_;
    std::shared_ptr<WindowManager> manager_;
};

}  // namespace goldpipe::compositor
