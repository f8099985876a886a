// The clipboard and the primary selection, whoever has filled them.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "transport/system/descriptor.h"

namespace goldpipe::compositor {

/// The names under which programs offer UTF-8 text, the best first.
inline constexpr std::array kTextTypes{"text/plain;charset=utf-8", "UTF8_STRING", "text/plain"};

/// Something that has been copied, or is being dragged.
class Data {
public:
    virtual ~Data() = default;

    /// Writes it, in time, and then closes `destination`.
    virtual void write(const std::string& type, Descriptor destination) = 0;
    /// Something else has taken its place.
    virtual void cancel() {}

    void add_type(std::string type) {
        constexpr std::size_t kMostTypes = 64;
        if (types.size() < kMostTypes && !has_type(type)) types.push_back(std::move(type));
    }
    [[nodiscard]] bool has_type(std::string_view type) const {
        return std::ranges::find(types, type) != types.end();
    }
    [[nodiscard]] std::optional<std::string> text_type() const {
        const auto found = std::ranges::find_first_of(kTextTypes, types);
        return found != kTextTypes.end() ? std::optional(*found) : std::nullopt;
    }

    std::vector<std::string> types;  ///< MIME types, as a rule.
};

class Selection {
public:
    explicit Selection(std::function<void(Selection&)> on_change)
        : on_change_(std::move(on_change)) {}

    /// Null if it is empty.
    [[nodiscard]] const std::shared_ptr<Data>& data() const { return data_; }

    void set(std::shared_ptr<Data> data) {
        if (data == data_) return;
        if (const auto before = std::exchange(data_, std::move(data))) before->cancel();
        on_change_(*this);
    }
    /// Empties it, if that is what it holds.
    void withdraw(const Data* data) {
        if (data_.get() == data) set(nullptr);
    }

private:
    const std::function<void(Selection&)> on_change_;
    std::shared_ptr<Data> data_;
};

}  // namespace goldpipe::compositor
