// The virtio-gpu device, down to what a kernel of the guest's own making could send.
#include <gmock/gmock.h>
#include <sys/eventfd.h>

#include <numeric>

#include "tests/virtio/fake_vm.h"
#include "transport/pipe/virtio_gpu_layout.h"

namespace goldpipe::test {
namespace {

using testing::HasSubstr;
using virtio::PipeCommand;
using Entry = QueueEntry;

constexpr std::uint32_t kOk = VIRTIO_GPU_RESP_OK_NODATA;
constexpr std::uint32_t kInvalid = VIRTIO_GPU_RESP_ERR_INVALID_PARAMETER;
constexpr virtio_gpu_rect kWhole{0, 0, 8, 4};

virtio_gpu_ctrl_hdr header(std::uint32_t type, std::uint32_t context = 0, bool has_fence = false) {
    return {.type = type, .flags = has_fence ? VIRTIO_GPU_FLAG_FENCE : 0U, .ctx_id = context};
}

virtio_gpu_resource_create_2d picture(std::uint32_t id, std::uint32_t width, std::uint32_t height) {
    return {header(VIRTIO_GPU_CMD_RESOURCE_CREATE_2D), id, VIRTIO_GPU_FORMAT_B8G8R8X8_UNORM, width,
            height};
}

struct Backing {
    virtio_gpu_resource_attach_backing request;
    virtio_gpu_mem_entry entry;
};
Backing backing(std::uint32_t id, std::uint64_t address, std::uint32_t size,
                std::uint32_t claimed = 1) {
    return {{header(VIRTIO_GPU_CMD_RESOURCE_ATTACH_BACKING), id, claimed}, {address, size}};
}

virtio_gpu_transfer_to_host_2d transfer(virtio_gpu_rect area, std::uint64_t offset = 0) {
    return {header(VIRTIO_GPU_CMD_TRANSFER_TO_HOST_2D), area, offset, 1};
}

virtio_gpu_cmd_submit submission(std::uint32_t context, bool has_fence = false) {
    return {header(VIRTIO_GPU_CMD_SUBMIT_3D, context, has_fence), sizeof(PipeCommand)};
}

TEST_F(Device, DescribesItsDisplayAndItself) {
    ASSERT_EQ(execute(header(VIRTIO_GPU_CMD_GET_DISPLAY_INFO)), VIRTIO_GPU_RESP_OK_DISPLAY_INFO);
    EXPECT_EQ(at<virtio_gpu_resp_display_info>(vm::kAnswers).pmodes[0].r.width, 8);

    renderer.guest.screen.set_mode({{1280, 720}});
    ASSERT_EQ(execute(virtio_gpu_cmd_get_edid{header(VIRTIO_GPU_CMD_GET_EDID)}),
              VIRTIO_GPU_RESP_OK_EDID);
    const auto& edid = at<virtio_gpu_resp_edid>(vm::kAnswers).edid;
    EXPECT_EQ(std::accumulate(edid, edid + 128, 0) % 256, 0);
    EXPECT_EQ(edid[56] | (edid[58] >> 4 << 8), 1280);
    EXPECT_EQ(edid[59] | (edid[61] >> 4 << 8), 720);

    ASSERT_EQ(execute(virtio_gpu_get_capset_info{header(VIRTIO_GPU_CMD_GET_CAPSET_INFO), 2}),
              VIRTIO_GPU_RESP_OK_CAPSET_INFO);
    ASSERT_EQ(
        execute(virtio_gpu_get_capset{header(VIRTIO_GPU_CMD_GET_CAPSET), virtio::kPipeCapset, 1}),
        VIRTIO_GPU_RESP_OK_CAPSET);
    EXPECT_EQ((at<std::array<char, 8>>(vm::kAnswers + sizeof(virtio_gpu_ctrl_hdr))), wire::kMagic);
}

TEST_F(Device, ShowsAPictureTheRightWayUp) {
    auto& pixels = at<std::array<std::uint32_t, 32>>(vm::kFreePages);
    pixels.fill(0x0000ff);
    pixels[1] = 0xff0000;
    ASSERT_EQ(execute(picture(1, 8, 4)), kOk);
    ASSERT_EQ(execute(backing(1, vm::kFreePages, sizeof(pixels))), kOk);
    ASSERT_EQ(execute(transfer(kWhole)), kOk);
    ASSERT_EQ(execute(virtio_gpu_set_scanout{header(VIRTIO_GPU_CMD_SET_SCANOUT), kWhole, 0, 1}),
              kOk);
    ASSERT_EQ(execute(virtio_gpu_resource_flush{header(VIRTIO_GPU_CMD_RESOURCE_FLUSH), kWhole, 1}),
              kOk);
    EXPECT_EQ(renderer.guest.screen.picture_count(), 1) << "an answered flush has been shown";
    ASSERT_EQ(execute(virtio_gpu_resource_unref{header(VIRTIO_GPU_CMD_RESOURCE_UNREF), 1}), kOk);
    EXPECT_EQ(finish(), "");

    std::vector<std::uint32_t> expected(32, 0xffff0000);
    expected[1] = 0xff0000ff;
    EXPECT_EQ(renderer.guest.screen.screenshot().second, expected);
}

TEST_F(Device, RefusesAndLogsABadChainAndGoesOn) {
    const std::uint64_t command = place(bytes_of(header(VIRTIO_GPU_CMD_GET_DISPLAY_INFO)));
    const std::uint64_t nested = place(bytes_of(Entry{command, 16, Entry::kIndirect}));
    const std::uint64_t circle = place(bytes_of(Entry{command, 4, Entry::kNext, 0}));
    for (const std::vector<Entry>& chain : std::vector<std::vector<Entry>>{
             {{vm::kMemorySize - 4, 24}},
             {{~std::uint64_t{0} - 8, 24}},
             {{command, 24, Entry::kNext, 1}, {vm::kMemorySize, 24, Entry::kWritable}},
             {{command, 24, Entry::kNext, 1}, {command, 24, Entry::kNext, 0}},
             {{circle, 16, Entry::kIndirect}},
             {{nested, 16, Entry::kIndirect}},
             {{command, 24, Entry::kNext, 999}}}) {
        EXPECT_EQ(await(offer(chain)), 0);
    }
    EXPECT_EQ(execute(picture(1, 8, 4)), kOk);

    std::string expected;
    for (const char* const fault :
         {"points outside the guest's memory", "points outside the guest's memory",
          "points outside the guest's memory", "loops", "loops", "has a table inside a table",
          "leads outside its table"})
        expected += std::string("goldpipe: the GPU device refused a chain of descriptors: it ") +
                    fault + '\n';
    EXPECT_EQ(finish(), expected);
}

TEST_F(Device, RefusesACommandThatReachesOutsideWhatItOwns) {
    EXPECT_EQ(execute(picture(1, 4096, 4096)), VIRTIO_GPU_RESP_ERR_OUT_OF_MEMORY);
    EXPECT_EQ(execute(picture(1, ~0U, ~0U)), kInvalid);
    ASSERT_EQ(execute(picture(1, 8, 4)), kOk);
    EXPECT_EQ(execute(picture(1, 8, 4)), VIRTIO_GPU_RESP_ERR_INVALID_RESOURCE_ID);
    EXPECT_EQ(execute(backing(1, vm::kMemorySize - 64, 128)), VIRTIO_GPU_RESP_ERR_UNSPEC);
    EXPECT_EQ(execute(backing(1, vm::kFreePages, 128, ~0U)), kInvalid);
    ASSERT_EQ(execute(backing(1, vm::kFreePages, 128)), kOk);
    EXPECT_EQ(execute(transfer({1, 0, 8, 4})), kInvalid);
    EXPECT_EQ(execute(transfer({~0U, 0, 2, 4})), kInvalid);
    EXPECT_EQ(execute(transfer(kWhole, ~std::uint64_t{0})), VIRTIO_GPU_RESP_ERR_UNSPEC);
    EXPECT_EQ(execute(header(0x7777)), VIRTIO_GPU_RESP_ERR_UNSPEC);
    EXPECT_EQ(execute(std::uint32_t{VIRTIO_GPU_CMD_GET_DISPLAY_INFO}), kInvalid);
    EXPECT_THAT(finish(), HasSubstr("the limit of 16 MiB of GPU memory"));
}

TEST_F(Device, RefusesAndLogsAScanoutOfAResourceThatIsFreedOrTooSmall) {
    const virtio_gpu_set_scanout scanout{header(VIRTIO_GPU_CMD_SET_SCANOUT), kWhole, 0, 1};
    ASSERT_EQ(execute(picture(1, 4, 4)), kOk);
    EXPECT_EQ(execute(scanout), kInvalid);
    ASSERT_EQ(execute(virtio_gpu_resource_unref{header(VIRTIO_GPU_CMD_RESOURCE_UNREF), 1}), kOk);
    EXPECT_EQ(execute(scanout), VIRTIO_GPU_RESP_ERR_INVALID_RESOURCE_ID);
    EXPECT_THAT(finish(), testing::AllOf(HasSubstr("not a part of the resource"),
                                         HasSubstr("there is no such resource")));
}

/// What QEMU does under KVM.
class Vmm : public Device {
protected:
    static constexpr std::uint64_t kReplyAck = 1 << 3;

    void SetUp() override {
        ASSERT_NE(ask(VmmRequest::kGetProtocolFeatures, {}) & kReplyAck, 0);
        tell(VmmRequest::kSetProtocolFeatures, {kReplyAck});
    }
};

TEST_F(Vmm, LosesNoInterruptWhenItChangesTheCallDescriptorOfARunningQueue) {
    const Descriptor masked(::eventfd(0, 0));
    const Descriptor live(::eventfd(0, 0));
    ASSERT_EQ(ask(VmmRequest::kSetQueueCall, {0}, masked), 0);
    ASSERT_EQ(execute(picture(1, 8, 4)), kOk);
    ASSERT_EQ(ask(VmmRequest::kSetQueueCall, {0}, live), 0);
    eventfd_t count = 0;
    EXPECT_EQ(::eventfd_read(live.get(), &count), 0) << "for what the old one was told";
    ASSERT_EQ(execute(picture(2, 8, 4)), kOk);
    EXPECT_EQ(::eventfd_read(live.get(), &count), 0);
}

TEST_F(Vmm, KeepsTheQueueAndItsResourcesAcrossANewKickANewMemoryTableAndAPause) {
    ASSERT_EQ(execute(picture(1, 8, 4)), kOk);
    kick = Descriptor(::eventfd(0, EFD_NONBLOCK));
    ASSERT_EQ(ask(VmmRequest::kSetQueueKick, {0}, kick), 0);
    ASSERT_EQ(ask(VmmRequest::kSetMemoryTable, {1, 0, vm::kMemorySize, 0, 0}, file), 0);
    EXPECT_EQ(execute(backing(1, vm::kFreePages, 128)), kOk);

    const std::uint64_t base = ask(VmmRequest::kGetQueueBase, {0});
    EXPECT_EQ(base >> 32, 2);
    ASSERT_EQ(ask(VmmRequest::kSetQueueBase, {base}), 0);
    ASSERT_EQ(ask(VmmRequest::kSetQueueKick, {0}, kick), 0);
    EXPECT_EQ(execute(transfer(kWhole)), kOk);
}

TEST_F(Vmm, IsToldOfARequestThatFails) {
    EXPECT_NE(ask(VmmRequest::kSetQueueSize, {7}), 0);
    EXPECT_THAT(finish(), HasSubstr("the GPU device has two queues"));
}

TEST_F(Device, FindsACommandWhoseKickWasLost) {
    ASSERT_EQ(execute(picture(1, 8, 4)), kOk);
    kick = Descriptor(::eventfd(0, EFD_NONBLOCK));
    EXPECT_EQ(execute(picture(2, 8, 4)), kOk);
}

class Rings : public Device {
protected:
    /// Resources 1, 2 and 3, which are context 1's.
    void SetUp() override {
        ASSERT_EQ(execute(header(VIRTIO_GPU_CMD_CTX_CREATE, 1)), kOk);
        for (const std::uint32_t id : {1, 2, 3}) {
            post(virtio_gpu_resource_create_3d{.hdr = header(VIRTIO_GPU_CMD_RESOURCE_CREATE_3D),
                                               .resource_id = id,
                                               .flags = virtio::kPipeMark});
            post(backing(id, id * vm::kFreePages,
                         id == 1 ? kControlPageSize : virtio::kSmallestRing));
            post(virtio_gpu_ctx_resource{header(VIRTIO_GPU_CMD_CTX_ATTACH_RESOURCE, 1), id});
        }
    }
};

TEST_F(Rings, ARingIsItsContextsAloneAndItsWaitsEndWithIt) {
    ASSERT_EQ(execute(header(VIRTIO_GPU_CMD_CTX_CREATE, 2)), kOk);
    const PipeCommand open{.kind = PipeCommand::Kind::kOpen, .values = {1, 2, 3}};
    EXPECT_EQ(execute(submission(2), open), kInvalid);
    ASSERT_EQ(execute(submission(1), open), kOk);

    const std::uint16_t wait =
        post(submission(1, true), PipeCommand{.kind = PipeCommand::Kind::kWait});
    EXPECT_EQ(execute(submission(1), PipeCommand{.kind = PipeCommand::Kind::kRing}), kOk);
    EXPECT_FALSE(written_for(wait)) << "it is held, and holds up nothing";
    execute(header(VIRTIO_GPU_CMD_CTX_DESTROY, 1));
    EXPECT_TRUE(written_for(wait));
    EXPECT_THAT(finish(), HasSubstr("its ring is not its context's own"));
}

TEST_F(Rings, AnAddedRingOutlivesItsContextAndEndsWithItsReplies) {
    const PipeCommand add{.kind = PipeCommand::Kind::kAdd, .values = {1, 2, 3}};
    const PipeCommand ring{.kind = PipeCommand::Kind::kRing, .values = {0, 3}};
    ASSERT_EQ(execute(submission(1), add), kOk);
    EXPECT_EQ(execute(submission(2), ring), kInvalid);

    const std::uint16_t wait =
        post(submission(1, true), PipeCommand{.kind = PipeCommand::Kind::kWait, .values = {0, 3}});
    execute(header(VIRTIO_GPU_CMD_CTX_DESTROY, 1));
    for (const std::uint32_t id : {1, 3}) {
        EXPECT_FALSE(written_for(wait)) << "before resource " << id << " goes";
        execute(virtio_gpu_resource_unref{header(VIRTIO_GPU_CMD_RESOURCE_UNREF), id});
    }
    EXPECT_TRUE(written_for(wait));
    EXPECT_THAT(finish(), HasSubstr("its context has no ring"));
}

}  // namespace
}  // namespace goldpipe::test
