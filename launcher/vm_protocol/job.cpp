#include "launcher/vm_protocol/job.h"

#include <cstring>

#include "transport/pipe/socket.h"

namespace goldpipe::launcher::vm {
namespace {

/// Visits each field, in the order in which they travel. Text is any bytes, after its length.
void visit(auto& job, auto& end) {
    const auto list = [&](auto& items, const auto& each) {
        end.count(items);
        for (auto& item : items) each(item);
    };
    const auto text = [&](auto& value) {
        end.count(value);
        end.bytes(value.data(), value.size());
    };
    const auto scalars = [&](auto&... values) { (end.bytes(&values, sizeof(values)), ...); };

    list(job.command, text);
    list(job.environment, text);
    text(job.directory);
    list(job.shares, [&](auto& share) { text(share.path), scalars(share.is_writable); });
    list(job.links, [&](auto& link) { text(link.path), text(link.target); });
    list(job.files, [&](auto& file) { text(file.path), text(file.bytes); });
    text(job.machine_id);
    scalars(job.user, job.group, job.has_gpu, job.shows_output_on_terminal);
}

struct Packer {
    void bytes(const void* data, std::size_t size) {
        all.append(static_cast<const char*>(data), size);
    }
    void count(const auto& items) {
        const std::uint64_t size = items.size();
        bytes(&size, sizeof(size));
    }

    std::string all;
};

struct Unpacker {
    void bytes(void* data, std::size_t size) {
        rest.remove_prefix(rest.copy(static_cast<char*>(data), size));
    }
    void count(auto& items) {
        std::uint64_t size = 0;
        bytes(&size, sizeof(size));
        items.resize(size);
    }

    std::string_view rest;
};

}  // namespace

void Job::send(const Descriptor& socket) const {
    Packer packer;
    visit(*this, packer);
    send_all(socket, bytes_of(std::uint64_t{packer.all.size()}));
    send_all(socket, std::as_bytes(std::span(packer.all)));
}

Job Job::receive(const Descriptor& socket) {
    std::uint64_t size = 0;
    receive_all(socket, writable_bytes_of(size));
    std::string all(size, '\0');
    receive_all(socket, std::as_writable_bytes(std::span(all)));
    Job job;
    Unpacker unpacker{all};
    visit(job, unpacker);
    return job;
}

}  // namespace goldpipe::launcher::vm
