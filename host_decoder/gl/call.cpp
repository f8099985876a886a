#include "host_decoder/gl/call.h"

#include <string>

namespace goldpipe::host {

void Call::refuse(const char* fault) {
    throw ProtocolError(fault);
}

GuestBytes Call::stand_in_or_refuse(GuestBytes bytes, Size size, Null null) {
    if (bytes.data() == nullptr) {
        return null == Null::kPassedOn ? bytes : GuestBytes(zeros<std::byte>(size));
    }
    throw ProtocolError("a payload has " + std::to_string(bytes.size()) +
                        " bytes where the arguments call for " + std::to_string(size.value()));
}

const GLchar* Call::text(GLsizei length, Null null) {
    if (length >= 0) return array<GLchar>(length, null).data();
    const GuestBytes bytes = payload();
    return bytes.data() == nullptr && null == Null::kPassedOn ? nullptr
                                                              : copy_of<GLchar>(bytes).data();
}

std::span<const GLchar*> Call::texts(Size count) {
    const GuestBytes bytes = payload();
    const std::span<GLchar> joined = copy_of<GLchar>(bytes);
    const bool is_null = bytes.data() == nullptr;
    if (!is_null && (count != std::count(joined.begin(), joined.end(), '\0') ||
                     (!joined.empty() && joined.back() != '\0'))) {
        throw ProtocolError("a list of texts does not match its count");
    }

    const std::span<const GLchar*> texts = zeros<const GLchar*>(count);
    const GLchar* next = joined.data();
    for (const GLchar*& each : texts) {
        each = next;
        if (!is_null) next += std::strlen(next) + 1;
    }
    return texts;
}

const GLint* Call::attributes() {
    const GuestBytes bytes = payload();
    return bytes.data() != nullptr ? copy_of<GLint>(bytes).data() : nullptr;
}

void* Call::allocate(Size size, std::size_t slack) {
    if (size > wire::kMaxBody) throw Refusal{GL_OUT_OF_MEMORY};
    const std::size_t total = size.value() + slack;
    if (std::byte* const block = take_small(total)) return std::memset(block, 0, total);
    if (size > limit_.limit) {
        limit_.log_refusal();
        throw Refusal{GL_OUT_OF_MEMORY};
    }
    holds_memory_ = true;
    if (size > Pipe::kMaxWindow && !share_.take(size.value())) throw Refusal{GL_OUT_OF_MEMORY};
    std::unique_ptr<void, Free> block(std::calloc(total, 1));
    if (!block) throw Refusal{GL_OUT_OF_MEMORY};
    return large_.emplace_back(std::move(block)).get();
}

}  // namespace goldpipe::host
