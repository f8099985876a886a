// The size rules, against plain models of what the spec says.
#include <algorithm>
#include <set>

#include "tests/unit/property.h"
#include "transport/api/pixel_layout.h"
#include "transport/api/vertex_range.h"

namespace goldpipe::test {
namespace {

TEST(Sizes, ArithmeticIsExactOrStaysPastEveryLimit) {
    expect_property([](std::int64_t a, std::int64_t b, std::int32_t c) {
        const auto wide = [](std::int64_t value) {
            return static_cast<long double>(std::max<std::int64_t>(value, 0));
        };
        const long double exact = wide(a) * wide(b) + wide(c);
        const std::uint64_t most = ~std::uint64_t{0};
        RC_ASSERT((Size(a) * b + c).value() ==
                  (exact >= most ? most : static_cast<std::uint64_t>(exact)));
    });
}

TEST(Sizes, TheLastRowEndsAtItsLastPixel) {
    EXPECT_EQ(PixelLayout({8, 36, 40}, {.row_length = 512}).extent().value(), 20'004);
    EXPECT_EQ(PixelLayout({24, 1, 2}, {}).extent().value(), 7);
}

TEST(Sizes, HugeImagesDoNotWrapToSmallOnes) {
    constexpr GLsizei kHuge = 1 << 30;
    const PixelLayout layout({128, kHuge, kHuge, 16, true}, {.skip_images = kHuge});
    EXPECT_EQ(layout.tight_size().value(), ~std::uint64_t{0});
    EXPECT_EQ(layout.extent().value(), ~std::uint64_t{0});
}

TEST(Sizes, UnknownFormatsAndTypesHaveNoSize) {
    constexpr ContextKind kEs{Profile::kEs, 32};
    EXPECT_EQ(pixel_size(kEs, GL_ABGR_EXT, GL_UNSIGNED_BYTE), 0);
    EXPECT_EQ(pixel_size({Profile::kCore, 45}, GL_ABGR_EXT, GL_UNSIGNED_BYTE), 4);
    EXPECT_EQ(pixel_size(kEs, GL_RGBA8, GL_UNSIGNED_BYTE), 0);
    EXPECT_EQ(pixel_size(kEs, GL_RGBA, GL_RGBA), 0);
    EXPECT_EQ(pixel_size(kEs, GL_DEPTH_STENCIL, GL_FLOAT_32_UNSIGNED_INT_24_8_REV), 8);
    EXPECT_EQ(vertex_size(5, GL_FLOAT), 0);
    EXPECT_EQ(vertex_size(4, GL_INT_2_10_10_10_REV), 4);
    EXPECT_EQ(index_size(GL_SHORT), 0);
}

TEST(Sizes, ALayoutVisitsExactlyTheBytesOfItsPixels) {
    expect_property([] {
        const bool is_volume = *rc::gen::arbitrary<bool>();
        const ImageShape shape{*rc::gen::element(8, 16, 24, 32, 48, 64), pick(0, 4), pick(0, 4),
                               is_volume ? pick(0, 3) : 1, is_volume};
        const auto often_zero = [](int most) { return pick(0, 1) * pick(0, most); };
        const PixelStore store{1 << pick(0, 3), often_zero(6), often_zero(2),
                               often_zero(2),   often_zero(6), often_zero(2)};

        const int pixel = shape.pixel_bits / 8;
        int row = pixel * (store.row_length > 0 ? store.row_length : shape.width);
        while (row % store.alignment != 0) ++row;
        const int image =
            is_volume ? row * (store.image_height > 0 ? store.image_height : shape.height) : 0;
        std::vector<std::uint64_t> expected;
        for (int z = 0; z < shape.depth; ++z) {
            for (int y = 0; y < shape.height; ++y) {
                for (int x = 0; x < shape.width * pixel; ++x) {
                    expected.push_back((z + store.skip_images) * image +
                                       (y + store.skip_rows) * row + store.skip_pixels * pixel + x);
                }
            }
        }

        const PixelLayout layout(shape, store);
        std::vector<std::uint64_t> visited;
        layout.for_each_run([&](std::uint64_t start, std::uint64_t size) {
            while (size-- > 0) visited.push_back(start++);
        });
        RC_ASSERT(visited == expected);
        RC_ASSERT(layout.tight_size().value() == expected.size());
        RC_ASSERT(layout.extent().value() ==
                  (expected.empty() ? 0 : std::ranges::max(expected) + 1));
    });
}

template <typename Index>
void expect_ranges_to_match_a_plain_scan(GLenum type) {
    expect_property([type](bool restart, std::int16_t base_vertex) {
        constexpr Index kRestart = std::numeric_limits<Index>::max();
        const auto indices = *rc::gen::container<std::vector<Index>>(rc::gen::oneOf(
            rc::gen::arbitrary<Index>(), rc::gen::element<Index>(0, kRestart - 1, kRestart)));
        std::set<std::int64_t> used;
        for (const Index index : indices) {
            if (!restart || index != kRestart) used.insert(std::int64_t{index} + base_vertex);
        }
        const Draw draw{GL_POINTS, static_cast<GLsizei>(indices.size()), type, base_vertex};
        const ElementRange range = vertex_range(draw, std::as_bytes(std::span(indices)),
                                                restart ? RestartIndex(kRestart) : std::nullopt);
        RC_ASSERT(range.count == (used.empty() ? 0 : *used.rbegin() - *used.begin() + 1));
        if (!used.empty()) RC_ASSERT(range.first == *used.begin());
    });
}

TEST(Sizes, ADrawsRangeRunsFromItsLowestVertexToItsHighest) {
    expect_ranges_to_match_a_plain_scan<std::uint8_t>(GL_UNSIGNED_BYTE);
    expect_ranges_to_match_a_plain_scan<std::uint16_t>(GL_UNSIGNED_SHORT);
    expect_ranges_to_match_a_plain_scan<std::uint32_t>(GL_UNSIGNED_INT);
}

TEST(Sizes, AnInstancedArrayIsReadByInstance) {
    const Draw draw{GL_POINTS, 100, GL_NONE, 7, 5, 2};
    EXPECT_EQ(element_range(draw, {7, 100}, 0), (ElementRange{7, 100}));
    EXPECT_EQ(element_range(draw, {7, 100}, 2), (ElementRange{2, 3}));
    EXPECT_EQ(element_range(draw, {7, 100}, ~0U), (ElementRange{2, 1}));
    EXPECT_EQ(array_extent({2, 3}, 4, 16).value(), 36);
}

}  // namespace
}  // namespace goldpipe::test
