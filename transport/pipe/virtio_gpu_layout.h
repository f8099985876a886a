// What the virtio-gpu pipe adds to the device's own commands. docs/protocol.md has the sequence.
#pragma once

#include <array>

#include "transport/pipe/ring_layout.h"

namespace goldpipe::virtio {

/// A capability set that only this device has, and that holds kCapsetContents.
inline constexpr std::uint32_t kPipeCapset = 61;
inline constexpr std::array<char, 8> kCapsetContents{'g', 'o', 'l', 'd', 'p', 'i', 'p', 'e'};

/// As the `flags` of a new 3D resource, it asks for plain memory. At the start of a command buffer
/// it marks a PipeCommand: its low byte is no command of virgl's.
inline constexpr std::uint32_t kPipeMark = 0x706970f0;

inline constexpr std::uint32_t kSmallestRing = 128 << 10;

/// A context has one ring of its own, which ends with it, and may add more. An added ring goes by
/// the resource of its replies, and ends when that does.
struct PipeCommand {
    enum class Kind : std::uint32_t {
        kOpen,    ///< The values are the resources: the control page, the commands and the replies.
        kRing,    ///< The second value names an added ring, or is 0 for the context's own.
        kWait,    ///< Likewise. Its fence is held while DeviceWords::rings equals the first value.
                  ///< If the third is 1, it is a kRing too.
        kAdd,     ///< As kOpen. The guest must have been granted wire::kAddedRingsFeature.
        kRegion,  ///< The values are a resource, and the two halves of the key to share it under.
        kBuffer,  ///< The first value is a resource that ends in a wire::BufferLabel.
        kInput,   ///< As kOpen, but the ring is no stream: its replies are InputReports.
        kNothing,  ///< For its fence.
        kStage,    ///< As kRegion, for one that ShareStage would make.
    };

    std::uint32_t mark = kPipeMark;
    Kind kind = Kind::kRing;
    std::array<std::uint32_t, 3> values{};
};
static_assert(sizeof(PipeCommand) == 20);

/// One packet of evdev's: a key or a button, or both axes of a position or of the wheels.
struct InputReport {
    static constexpr std::int32_t kLastPosition = 32767;

    std::uint16_t type = 0;  ///< EV_KEY, EV_ABS or EV_REL.
    std::array<std::uint16_t, 2> codes{};
    std::uint16_t reserved = 0;
    std::array<std::int32_t, 2> values{};
};
static_assert(sizeof(InputReport) == 16);

/// The device writes these. They follow the two RingControls.
struct DeviceWords {
    static constexpr std::size_t kOffset = 2 * sizeof(RingControl);

    static DeviceWords& in(const RingMemory& memory) {
        return *reinterpret_cast<DeviceWords*>(memory.control.bytes().data() + kOffset);
    }

    RingControl::Word rings;
    RingControl::Word has_closed;
    RingControl::Word rings_in_waits;  ///< Whether it heeds the third value of a kWait.
};

}  // namespace goldpipe::virtio
