#include "host_decoder/virtio/gpu.h"

#include "host_decoder/virtio/edid.h"
#include "host_decoder/virtio/input_reports.h"
#include "transport/pipe/socket.h"

namespace goldpipe::host::virtio {
namespace {

using goldpipe::virtio::kCapsetContents;
using goldpipe::virtio::kPipeCapset;
using goldpipe::virtio::PipeCommand;

/// What follows a response's header.
std::span<const std::byte> body_of(const auto& response) {
    return bytes_of(response).subspan(sizeof(virtio_gpu_ctrl_hdr));
}

Virgl::Capset describe_capset(std::uint32_t id) {
    return id == kPipeCapset ? Virgl::Capset{1, sizeof(kCapsetContents)} : Virgl::describe(id);
}

void refuse(Command& command, const std::runtime_error& error) {
    if (dynamic_cast<const Lost*>(&error) != nullptr) return command.answer();
    std::array<char, 16> type{};
    std::snprintf(type.data(), type.size(), "%#x", command.header.type);
    log_line(std::string("the GPU device refused command ") + type.data() + ": " + error.what());
    const auto* const rejection = dynamic_cast<const Rejection*>(&error);
    command.answer(rejection != nullptr ? rejection->response : +VIRTIO_GPU_RESP_ERR_UNSPEC);
}

}  // namespace

Gpu::Gpu(Renderer& renderer, Ledger::Objects& ledger)
    : renderer_(renderer),
      screen_(renderer.guest.screen),
      heritage_(ledger),
      scanout_(renderer),
      resources_(renderer.guest.display, renderer.guest.quotas, renderer.guest.regions, heritage_) {
}

void Gpu::inherit(const std::shared_ptr<const GuestMemory>& memory) {
    try {
        heritage_.close_rings(*memory);
        resources_.inherit(memory);
        set_scanout(heritage_.ledger.scanout);
        if (shown_ != 0) flush({.resource_id = shown_});
    } catch (const Lost&) {
        // What was on the screen was a colour buffer.
    } catch (const ProtocolError& error) {
        log_line(std::string("the GPU device cannot take over all that the last had: ") +
                 error.what());
    }
}

void Gpu::execute(Command command, const std::shared_ptr<const GuestMemory>& memory) {
    try {
        if (perform(command, memory)) command.answer();
    } catch (const std::runtime_error& error) {
        refuse(command, error);
    }
}

void Gpu::steer_cursor(Command command) {
    try {
        const auto request = command.read<virtio_gpu_update_cursor>();
        if (request.pos.scanout_id != 0) throw Rejection("there is no such scanout");
        if (command.header.type == VIRTIO_GPU_CMD_UPDATE_CURSOR) {
            set_cursor(request.resource_id);
        } else if (command.header.type != VIRTIO_GPU_CMD_MOVE_CURSOR) {
            throw Rejection("the cursor's queue does not take it");
        }
        // Linux gives the picture's corner, which may lie off the screen, and not its hot spot.
        scanout_.move_cursor(static_cast<std::int32_t>(request.pos.x),
                             static_cast<std::int32_t>(request.pos.y));
        command.answer();
    } catch (const std::runtime_error& error) {
        refuse(command, error);
    }
}

void Gpu::set_cursor(std::uint32_t id) {
    if (id == 0) return scanout_.hide_cursor();
    const Rect whole = Rect::of(resources_.find(id).extent);
    constexpr Rect kLargest = Rect::of({wire::Cursor::kLargestSide, wire::Cursor::kLargestSide});
    if (whole.is_empty() || !kLargest.contains(whole))
        throw Rejection("a cursor is a picture of at most 256 pixels a side");
    scanout_.set_cursor(whole, source_of(id));
}

Scanout::Source Gpu::source_of(std::uint32_t id) {
    const Resource& resource = resources_.find(id);
    return {resource.buffer, resource.format,
            [this, id](const Rect& area, std::span<std::byte> rows) {
                resources_.read(id, area, rows);
            }};
}

bool Gpu::perform(Command& command, const std::shared_ptr<const GuestMemory>& memory) {
    const std::uint32_t type = command.read<virtio_gpu_ctrl_hdr>().type;
    const std::uint32_t context = command.header.ctx_id;
    // Where a command names only a resource.
    const auto resource = [&] { return command.read<std::uint32_t>(sizeof(virtio_gpu_ctrl_hdr)); };

    switch (type) {
    case VIRTIO_GPU_CMD_SUBMIT_3D: return submit(command);
    case VIRTIO_GPU_CMD_RESOURCE_CREATE_2D:
        resources_.create(command.read<virtio_gpu_resource_create_2d>());
        break;
    case VIRTIO_GPU_CMD_RESOURCE_CREATE_3D:
        resources_.create(command.read<virtio_gpu_resource_create_3d>());
        break;
    case VIRTIO_GPU_CMD_RESOURCE_UNREF:
        resources_.destroy(resource());
        if (resource() == shown_) set_scanout({});
        break;
    case VIRTIO_GPU_CMD_RESOURCE_ATTACH_BACKING: attach_backing(command, Backing(memory)); break;
    case VIRTIO_GPU_CMD_RESOURCE_DETACH_BACKING: resources_.drop_backing(resource()); break;
    case VIRTIO_GPU_CMD_TRANSFER_TO_HOST_2D:
        resources_.transfer(command.read<virtio_gpu_transfer_to_host_2d>());
        break;
    case VIRTIO_GPU_CMD_TRANSFER_TO_HOST_3D:
    case VIRTIO_GPU_CMD_TRANSFER_FROM_HOST_3D: {
        const auto request = command.read<virtio_gpu_transfer_host_3d>();
        resources_.find(request.resource_id, Resource::Kind::kVirgl);
        resources_.virgl(context).transfer(request, type == VIRTIO_GPU_CMD_TRANSFER_TO_HOST_3D);
        break;
    }
    case VIRTIO_GPU_CMD_SET_SCANOUT: set_scanout(command.read<virtio_gpu_set_scanout>()); break;
    case VIRTIO_GPU_CMD_RESOURCE_FLUSH: flush(command.read<virtio_gpu_resource_flush>()); break;
    case VIRTIO_GPU_CMD_CTX_CREATE: resources_.create_context(context); break;
    case VIRTIO_GPU_CMD_CTX_DESTROY: resources_.destroy_context(context); break;
    case VIRTIO_GPU_CMD_CTX_ATTACH_RESOURCE:
        resources_.set_attached(context, resource(), true);
        break;
    case VIRTIO_GPU_CMD_CTX_DETACH_RESOURCE:
        resources_.set_attached(context, resource(), false);
        break;
    default: describe(command); return false;
    }
    return true;
}

bool Gpu::submit(Command& command) {
    const std::uint32_t context = command.header.ctx_id;
    constexpr std::size_t kStart = sizeof(virtio_gpu_cmd_submit);
    const std::span<const std::byte> buffer =
        command.bytes(kStart, command.read<virtio_gpu_cmd_submit>().size);

    if (buffer.size() != sizeof(PipeCommand) ||
        command.read<PipeCommand>(kStart).mark != goldpipe::virtio::kPipeMark) {
        Virgl& virgl = resources_.virgl(context);
        virgl.submit(context, buffer);
        if (!command.has_fence()) return true;
        virgl.answer_when_done(std::move(command));
        return false;
    }

    const auto as_stream = [this](Descriptor doorbell, const std::shared_ptr<RingMemory>& ring) {
        renderer_.adopt_from_device(std::move(doorbell), ring);
    };
    switch (const auto request = command.read<PipeCommand>(kStart); request.kind) {
    case PipeCommand::Kind::kOpen:
        resources_.open_ring({context}, request.values, as_stream);
        return true;
    case PipeCommand::Kind::kAdd:
        resources_.open_ring({context, request.values[2]}, request.values, as_stream);
        return true;
    case PipeCommand::Kind::kInput:
        // One at a time, since its thread is no stream and so counts against no limit.
        if (!input_ring_.expired()) throw Rejection("another process has the input already");
        resources_.open_ring({context}, request.values,
                             [this](Descriptor doorbell, const std::shared_ptr<RingMemory>& ring) {
                                 input_ring_ = ring;
                                 report_input(renderer_, std::move(doorbell), ring);
                             });
        return true;
    case PipeCommand::Kind::kBuffer:
        resources_.label(context, request.values[0], scanout_);
        return true;
    case PipeCommand::Kind::kNothing: return true;
    case PipeCommand::Kind::kRegion:
    case PipeCommand::Kind::kStage:
        resources_.open_region(
            context, request.values[0],
            wire::RegionKey{std::uint64_t{request.values[2]} << 32 | request.values[1]},
            request.kind == PipeCommand::Kind::kStage);
        return true;
    case PipeCommand::Kind::kRing:
        resources_.rings.ring(resources_.ring(context, request.values[1]));
        return true;
    case PipeCommand::Kind::kWait:
        if (request.values[2] == 1)
            resources_.rings.ring(resources_.ring(context, request.values[1]));
        resources_.rings.wait(resources_.ring(context, request.values[1]), std::move(command),
                              request.values[0]);
        return false;
    }
    throw Rejection("the pipe has no such command");
}

void Gpu::describe(Command& command) {
    switch (command.header.type) {
    case VIRTIO_GPU_CMD_GET_DISPLAY_INFO: {
        const auto [width, height] = screen_.mode().extent;
        virtio_gpu_resp_display_info info{};
        info.pmodes[0] = {
            {0, 0, static_cast<std::uint32_t>(width), static_cast<std::uint32_t>(height)}, 1};
        return command.answer(VIRTIO_GPU_RESP_OK_DISPLAY_INFO, body_of(info));
    }
    case VIRTIO_GPU_CMD_GET_EDID: {
        virtio_gpu_resp_edid response{};
        if (const std::optional<Edid> edid = make_edid(screen_.describe())) {
            response.size = edid->size();
            std::ranges::copy(*edid, response.edid);
        }
        return command.answer(VIRTIO_GPU_RESP_OK_EDID, body_of(response));
    }
    case VIRTIO_GPU_CMD_GET_CAPSET_INFO: {
        const std::uint32_t index = command.read<virtio_gpu_get_capset_info>().capset_index;
        if (index >= kCapsets.size()) break;
        const auto [version, size] = describe_capset(kCapsets[index]);
        return command.answer(
            VIRTIO_GPU_RESP_OK_CAPSET_INFO,
            body_of(virtio_gpu_resp_capset_info{{}, kCapsets[index], version, size}));
    }
    case VIRTIO_GPU_CMD_GET_CAPSET: {
        const auto [header, id, version] = command.read<virtio_gpu_get_capset>();
        if (!contains(kCapsets, id) || version > describe_capset(id).version) break;
        if (id == kPipeCapset)
            return command.answer(VIRTIO_GPU_RESP_OK_CAPSET, bytes_of(kCapsetContents));
        return command.answer(VIRTIO_GPU_RESP_OK_CAPSET,
                              resources_.virgl().capabilities(id, version));
    }
    default: throw Rejection("the device does not know it", VIRTIO_GPU_RESP_ERR_UNSPEC);
    }
    throw Rejection("there is no such capability set");
}

void Gpu::attach_backing(const Command& command, Backing backing) {
    const auto request = command.read<virtio_gpu_resource_attach_backing>();
    for (std::size_t i = 0; i < request.nr_entries; ++i) {
        const auto entry =
            command.read<virtio_gpu_mem_entry>(sizeof(request) + i * sizeof(virtio_gpu_mem_entry));
        backing.append(entry.addr, entry.length);
    }
    resources_.set_backing(request.resource_id, std::move(backing));
}

void Gpu::set_scanout(const virtio_gpu_set_scanout& request) {
    if (request.scanout_id != 0)
        throw Rejection("there is no such scanout", VIRTIO_GPU_RESP_ERR_INVALID_SCANOUT_ID);
    view_ = request.resource_id != 0
                ? area_of(request.r, resources_.find(request.resource_id).extent)
                : Rect();
    shown_ = view_.is_empty() ? 0 : request.resource_id;
    is_new_view_ = true;
    heritage_.ledger.scanout = request;
    if (shown_ != 0) return;
    flips_.show_on(scanout_, true);
    scanout_.show_nothing();
}

void Gpu::flush(const virtio_gpu_resource_flush& request) {
    const Resource& resource = resources_.find(request.resource_id);
    if (request.resource_id != shown_) return;
    const Rect damage =
        std::exchange(is_new_view_, false) ? view_ : area_of(request.r, resource.extent);
    if (resource.buffer) flips_.add({resource.buffer, view_, damage});
    flips_.show_on(scanout_, !resource.buffer);
    if (!resource.buffer) scanout_.show(view_, source_of(shown_), damage);
}

void Gpu::tend(bool has_news) {
    if (has_news) resources_.rings.carry();
    if (is_virgl_busy()) resources_.virgl().poll();
    flips_.show_on(scanout_);
    scanout_.catch_up();
}

void Gpu::note_reset() {
    resources_.rings.note_reset();
    heritage_.clear();
    scanout_.show_nothing();
}

void Gpu::stop() {
    resources_.rings.note_stop();
    resources_.rings.release_all();
    if (is_virgl_busy()) resources_.virgl().release_all();
}

}  // namespace goldpipe::host::virtio
