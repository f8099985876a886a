// The process's GLX objects. Programs use one through any of their connections to its server.
#pragma once

#include "guest_encoder/glx/glx_drawable.h"

namespace goldpipe::guest::glx {

/// A program's GLXContext is the address of one.
struct GlxContext {
    std::shared_ptr<egl::EglContext> base;
    const FbConfig* config;  ///< Null if it was made with none.
    int screen;
    int render_type;
};

/// Any thread may call anything. Nothing is destroyed, and nothing waits, under its lock.
class Registry {
public:
    static Registry& get();

    /// Throws std::runtime_error.
    std::shared_ptr<GlxScreen> screen(::Display* display, int number);

    GLXContext add(GlxContext context);
    /// These two throw kBadContext.
    std::shared_ptr<const GlxContext> find(GLXContext handle);
    void remove(GLXContext handle);
    /// A context that is destroyed while it is current keeps its handle until it is released.
    void drop_released_contexts();

    /// Returns the new drawable's id.
    XID add(::Display* display, const std::shared_ptr<GlxDrawable>& drawable);
    /// Null if there is none.
    std::shared_ptr<GlxDrawable> look_up(::Display* display, XID id);
    bool has_glx_window(::Display* display, Window window);
    /// As look_up(), but any X window counts. Throws kBadDrawable.
    std::shared_ptr<GlxDrawable> find(::Display* display, XID id);
    /// Throws `error` unless it is a drawable that GLX made, and of that kind.
    void remove(::Display* display, XID id, int kind, int error);

private:
    /// The name of the server, and the id.
    using DrawableKey = std::pair<std::string, XID>;

    static int at_close(::Display* display, XExtCodes* codes);
    /// Nothing tells GLX that the program has destroyed an X window.
    void drop_dead_windows(::Display* display);
    template <typename Predicate>
    std::vector<std::shared_ptr<GlxDrawable>> take_drawables(Predicate is_taken);

    std::mutex mutex_;  ///< Guards all that follows.
    std::map<std::pair<::Display*, int>, std::shared_ptr<GlxScreen>> screens_;
    std::map<const void*, std::shared_ptr<const GlxContext>> contexts_;
    std::set<const void*> destroyed_contexts_;
    /// A GLX window is here under its X window's id too.
    std::map<DrawableKey, std::shared_ptr<GlxDrawable>> drawables_;
};

}  // namespace goldpipe::guest::glx
