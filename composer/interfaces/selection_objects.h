// What the clipboard's interfaces and the primary selection's have in common. They differ only in
// their names, which a `Protocol` gives.
#pragma once

#include "composer/server/composer.h"

namespace goldpipe::compositor {

template <auto SendRequest, auto SendCancelled>
class DataSource : public Resource, public Data {
public:
    using Resource::Resource;

    void offer(const char* type) { add_type(type); }
    void write(const std::string& type, Descriptor destination) override {
        send(SendRequest, type.c_str(), destination.get());
    }
    void cancel() override { send(SendCancelled); }

private:
    void gone() override {
        composer.seat.clipboard.withdraw(this);
        composer.seat.primary.withdraw(this);
    }
};

class DataOffer : public Resource {
public:
    DataOffer(const Birth& birth, std::weak_ptr<Data> data)
        : Resource(birth), data_(std::move(data)) {}

    void receive(const char* type, int fd) {
        Descriptor destination(fd);
        if (const auto data = data_.lock(); data && is_valid())
            data->write(type, std::move(destination));
    }

private:
    /// An offer of a selection ends when something else is copied.
    [[nodiscard]] virtual bool is_valid() const {
        return data_.lock() == composer.seat.clipboard.data() ||
               data_.lock() == composer.seat.primary.data();
    }

    std::weak_ptr<Data> data_;
};

/// Only the client that has the keyboard is told of a selection.
template <typename Protocol>
class SelectionDevice : public Resource, public SeatObserver {
public:
    using Resource::Resource;

    void set_selection(wl_resource* source, std::uint32_t /*serial*/) {
        selection().set(from<typename Protocol::Source>(source));
    }

    /// Makes an offer, and tells the client of it.
    template <typename Offer, typename Source>
    std::shared_ptr<Offer> introduce(const std::shared_ptr<Source>& data) {
        auto offer = create_child<Offer>(0, data);
        send(Protocol::kSendNewOffer, offer->get());
        for (const std::string& type : data->types) offer->send(Protocol::kSendType, type.c_str());
        return offer;
    }

protected:
    void created() override {
        composer.seat.observers.push_back(shared(this));
        focus_changed();
    }

private:
    Selection& selection() { return composer.seat.*Protocol::kSelection; }

    void focus_changed() override { selection_changed(selection()); }
    void selection_changed(Selection& changed) override {
        if (&changed != &selection() || client() != composer.seat.keyboard.client()) return;
        const std::shared_ptr<Data>& data = changed.data();
        send(Protocol::kSendSelection,
             data ? introduce<typename Protocol::Offer>(data)->get() : nullptr);
    }
};

}  // namespace goldpipe::compositor
