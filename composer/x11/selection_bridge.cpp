#include "composer/x11/selection_bridge.h"

#include <xcb/xfixes.h>

#include "composer/server/composer.h"
#include "composer/server/text.h"
#include "gralloc_goldfish/hardware/status.h"
#include "transport/system/log.h"

namespace goldpipe::compositor {
namespace {

constexpr std::size_t kLargestPart = 64 << 10;
/// Beyond this the oldest is given up, since its program may never do its part.
constexpr std::size_t kMostUnderWay = 16;
constexpr std::size_t kMostTargets = 64;

void log_excess() {
    log_line("a selection of more than 64 MiB cannot pass between X11 and Wayland programs");
}

}  // namespace

/// What an X11 program has copied.
class SelectionBridge::Foreign final : public Data {
public:
    explicit Foreign(std::weak_ptr<SelectionBridge> bridge) : bridge_(std::move(bridge)) {}

    /// A later `target` takes the place of an earlier one.
    void offer(const std::string& type, xcb_atom_t target) {
        add_type(type);
        targets_[type] = target;
    }

    void write(const std::string& type, Descriptor destination) override {
        const std::shared_ptr<SelectionBridge> bridge = bridge_.lock();
        if (!bridge || !targets_.contains(type)) return;
        bridge->download(
            targets_[type],
            [&transfers = bridge->composer_.transfers,
             end = std::make_shared<Descriptor>(std::move(destination))](const Property& value) {
                transfers.write(std::move(*end), value.type == XCB_ATOM_STRING
                                                     ? latin1_to_utf8(value.bytes)
                                                     : value.bytes);
            });
    }

private:
    const std::weak_ptr<SelectionBridge> bridge_;
    std::map<std::string, xcb_atom_t> targets_;
};

SelectionBridge::SelectionBridge(Composer& composer, Selection& selection, XConnection& x,
                                 xcb_atom_t name)
    : composer_(composer), selection_(selection), x_(x), name_(name), window_(x.create_window()) {}

SelectionBridge::~SelectionBridge() {
    if (foreign_) selection_.withdraw(foreign_.get());
}

void SelectionBridge::start() {
    const xcb_query_extension_reply_t* const fixes =
        xcb_get_extension_data(x_.get(), &xcb_xfixes_id);
    if (fixes == nullptr || fixes->present == 0) throw std::runtime_error("Xwayland has no XFIXES");
    owner_event_ = fixes->first_event + XCB_XFIXES_SELECTION_NOTIFY;
    xcb_discard_reply(x_.get(), xcb_xfixes_query_version(x_.get(), 1, 0).sequence);
    xcb_xfixes_select_selection_input(x_.get(), window_, name_,
                                      XCB_XFIXES_SELECTION_EVENT_MASK_SET_SELECTION_OWNER |
                                          XCB_XFIXES_SELECTION_EVENT_MASK_SELECTION_WINDOW_DESTROY |
                                          XCB_XFIXES_SELECTION_EVENT_MASK_SELECTION_CLIENT_CLOSE);
    composer_.seat.observers.push_back(weak_from_this());
    selection_changed(selection_);
}

void SelectionBridge::handle(int kind, const xcb_generic_event_t& event) {
    if (kind == owner_event_) {
        const auto& news = as<xcb_xfixes_selection_notify_event_t>(event);
        if (news.selection == name_) owner_changed(news.owner, news.selection_timestamp);
    } else if (kind == XCB_SELECTION_REQUEST) {
        const auto& request = as<xcb_selection_request_event_t>(event);
        if (request.selection == name_) answer(request);
    } else if (kind == XCB_SELECTION_NOTIFY) {
        const auto& done = as<xcb_selection_notify_event_t>(event);
        done.property != XCB_NONE ? take_part(done.requestor) : end_download(done.requestor, {});
    } else if (kind == XCB_PROPERTY_NOTIFY) {
        const auto& changed = as<xcb_property_notify_event_t>(event);
        if (changed.state == XCB_PROPERTY_DELETE) return send_part(changed);
        const auto found = downloads_.find(changed.window);
        if (found != downloads_.end() && found->second.is_in_parts) take_part(changed.window);
    }
}

void SelectionBridge::owner_changed(xcb_window_t owner, xcb_timestamp_t time) {
    if (owner == window_) {
        owned_since_ = time;
        return;
    }
    if (owner == XCB_NONE) {
        if (const std::shared_ptr<Data> gone = foreign_) selection_.withdraw(gone.get());
        return;
    }
    own_types_.clear();
    download(x_.atom("TARGETS"), [this, change = ++changes_](const Property& targets) {
        if (change == changes_) adopt_targets(targets);
    });
}

void SelectionBridge::adopt_targets(const Property& targets) {
    const auto data = std::make_shared<Foreign>(weak_from_this());
    std::vector<xcb_atom_t> atoms = targets.words();
    atoms.resize(std::min(atoms.size(), kMostTargets));
    for (const xcb_atom_t atom : atoms) {
        x_.ask<xcb_get_atom_name_reply_t>(
            xcb_get_atom_name(x_.get(), atom), [data, atom](const auto* reply) {
                constexpr int kLongestType = 255;
                if (reply == nullptr || reply->name_len > kLongestType) return;
                const std::string name(xcb_get_atom_name_name(reply), reply->name_len);
                if (name.find('/') != std::string::npos) data->offer(name, atom);
            });
    }
    x_.then([this, data, targets, change = changes_] {
        if (change != changes_) return;
        for (const xcb_atom_t text : {xcb_atom_t{XCB_ATOM_STRING}, x_.atom("UTF8_STRING")}) {
            if (!targets.has(text)) continue;
            for (const char* const type : kTextTypes) data->offer(type, text);
        }
        foreign_ = data;
        selection_.set(data);
    });
}

void SelectionBridge::download(xcb_atom_t target, std::function<void(const Property&)> on_end) {
    if (downloads_.size() == kMostUnderWay) end_download(downloads_.begin()->first, {});
    const xcb_window_t window = x_.create_window();
    downloads_[window].on_end = std::move(on_end);
    xcb_convert_selection(x_.get(), window, name_, target, x_.atom("_GOLDPIPE_SELECTION"),
                          XCB_CURRENT_TIME);
}

void SelectionBridge::take_part(xcb_window_t window) {
    if (!downloads_.contains(window)) return;
    const auto on_part = [this, window](const Property& part) {
        const auto found = downloads_.find(window);
        if (found == downloads_.end()) return;
        Download& download = found->second;
        if (part.type == x_.atom("INCR")) {
            // The first part may have come already, unheeded.
            download.is_in_parts = true;
            return take_part(window);
        }
        if (download.is_in_parts && part.type == XCB_NONE) return;
        if (part.is_cut_short || download.bytes.size() + part.bytes.size() > kMostBytes) {
            log_excess();
            return end_download(window, {});
        }
        download.bytes += part.bytes;
        if (!download.is_in_parts || part.bytes.empty())
            end_download(window, {part.type, std::move(download.bytes)});
    };
    x_.read(window, x_.atom("_GOLDPIPE_SELECTION"), on_part, kMostBytes, true);
}

void SelectionBridge::end_download(xcb_window_t window, const Property& result) {
    const auto ended = downloads_.extract(window);
    if (!ended) return;
    xcb_destroy_window(x_.get(), window);
    ended.mapped().on_end(result);
}

void SelectionBridge::selection_changed(Selection& selection) {
    const std::shared_ptr<Data> data = selection.data();
    if (&selection != &selection_ || (data && data == foreign_)) return;
    foreign_.reset();
    const bool was_own = !std::exchange(own_types_, {}).empty();
    if (!data) {
        if (was_own) xcb_set_selection_owner(x_.get(), XCB_NONE, name_, owned_since_);
        return;
    }
    const std::uint64_t change = ++changes_;
    if (const std::optional<std::string> text = data->text_type()) {
        for (const xcb_atom_t atom :
             {x_.atom("UTF8_STRING"), x_.atom("TEXT"), xcb_atom_t{XCB_ATOM_STRING}})
            own_types_[atom] = *text;
    }
    for (const std::string& type : data->types) {
        x_.ask<xcb_intern_atom_reply_t>(xcb_intern_atom(x_.get(), 0, type.size(), type.data()),
                                        [this, change, type](const auto* reply) {
                                            if (reply != nullptr && change == changes_)
                                                own_types_.emplace(reply->atom, type);
                                        });
    }
    xcb_set_selection_owner(x_.get(), window_, name_, XCB_CURRENT_TIME);
}

void SelectionBridge::answer(xcb_selection_request_event_t request) {
    if (request.property == XCB_NONE) request.property = request.target;
    if (request.target == x_.atom("TIMESTAMP")) {
        x_.set_words(request.requestor, request.property, XCB_ATOM_INTEGER, {owned_since_});
        return notify(request, true);
    }
    if (request.target == x_.atom("TARGETS")) {
        // After any of their names that are still being looked up.
        return x_.then([this, request] {
            std::vector<std::uint32_t> targets{x_.atom("TARGETS"), x_.atom("TIMESTAMP")};
            for (const auto& [atom, type] : own_types_) targets.push_back(atom);
            x_.set_words(request.requestor, request.property, XCB_ATOM_ATOM, targets);
            notify(request, true);
        });
    }
    const auto type = own_types_.find(request.target);
    if (type == own_types_.end() || !selection_.data()) return notify(request, false);

    const auto on_end = [self = weak_from_this(), request](std::optional<std::string> bytes) {
        const std::shared_ptr<SelectionBridge> bridge = self.lock();
        if (!bridge) return;
        if (bytes) return bridge->upload(request, std::move(*bytes));
        log_excess();
        bridge->notify(request, false);
    };
    const int status = android::status_of([&] {
        selection_.data()->write(type->second, composer_.transfers.read(kMostBytes, on_end));
    });
    if (status != 0) notify(request, false);
}

void SelectionBridge::upload(const xcb_selection_request_event_t& request, std::string bytes) {
    const xcb_atom_t type =
        request.target == x_.atom("TEXT") ? x_.atom("UTF8_STRING") : request.target;
    if (type == XCB_ATOM_STRING) bytes = utf8_to_latin1(bytes);
    if (bytes.size() <= kLargestPart) {
        x_.set_bytes(request.requestor, request.property, type, bytes);
    } else {
        x_.watch_properties(request.requestor);
        x_.set_words(request.requestor, request.property, x_.atom("INCR"),
                     {static_cast<std::uint32_t>(bytes.size())});
        if (uploads_.size() == kMostUnderWay) uploads_.pop_front();
        uploads_.push_back({request, type, std::move(bytes)});
    }
    notify(request, true);
}

void SelectionBridge::send_part(const xcb_property_notify_event_t& taken) {
    const auto upload = std::ranges::find_if(uploads_, [&](const Upload& each) {
        return each.request.requestor == taken.window && each.request.property == taken.atom;
    });
    if (upload == uploads_.end()) return;
    const std::string_view part =
        std::string_view(upload->bytes).substr(upload->sent, kLargestPart);
    x_.set_bytes(taken.window, taken.atom, upload->type, part);
    upload->sent += part.size();
    if (part.empty()) uploads_.erase(upload);
}

void SelectionBridge::notify(const xcb_selection_request_event_t& request, bool is_granted) const {
    x_.send(request.requestor,
            xcb_selection_notify_event_t{
                .response_type = XCB_SELECTION_NOTIFY,
                .time = request.time,
                .requestor = request.requestor,
                .selection = request.selection,
                .target = request.target,
                .property = is_granted ? request.property : xcb_atom_t{XCB_NONE}});
}

}  // namespace goldpipe::compositor
