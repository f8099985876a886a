// The shader cache, and its store.

#include "guest_encoder/loader/blob_store.h"
#include "tests/loader/loader_fixture.h"
#include "transport/guest/per_process.h"

namespace goldpipe::test {
namespace {

namespace fs = std::filesystem;

class ShaderCache : public LoaderTest {
protected:
    ShaderCache() { environment["MESA_SHADER_CACHE_DISABLE"] = "true"; }

    int hits(const Words& options = {}) {
        const Outcome outcome = probe(options, "programs");
        EXPECT_EQ(outcome.code, 0) << outcome.output;
        return stats()["programs_from_cache"];
    }
};

TEST_F(ShaderCache, LinksASecondRunsProgramsWithMesasOwnCacheOff) {
    EXPECT_EQ(hits(), 0);
    EXPECT_EQ(hits(), 20);
    EXPECT_EQ(hits({"--prop", "goldpipe.shader_cache.kib=0"}), 0);
    EXPECT_FALSE(exists(folder / "cache/mesa_shader_cache"));
}

TEST_F(ShaderCache, IsKeptApartForEachDriver) {
    hits();
    EXPECT_EQ(hits({"--gpu", "software"}), 0);
    environment["MESA_GLES_VERSION_OVERRIDE"] = "3.0";
    EXPECT_EQ(hits(), 0);
}

TEST_F(ShaderCache, DropsDamagedAndForeignEntries) {
    hits();
    const std::vector<fs::path> files(fs::directory_iterator(folder / "cache/goldpipe/shaders"),
                                      {});
    ASSERT_EQ(files.size(), 20);
    fs::resize_file(files[0], 100);
    std::string flipped = read_file(files[1]);
    flipped[flipped.size() / 2] ^= 1;
    write(files[1], flipped);
    write(files[2], read_file(files[3]));
    EXPECT_EQ(hits(), 17);
    EXPECT_EQ(hits(), 20);
}

TEST_F(ShaderCache, GivesWayToAProgramsOwnAndSurvivesItsRubbish) {
    EXPECT_THAT(probe({}, "own-cache").output, StartsWith("20 stored"));
    EXPECT_EQ(stats()["programs_from_cache"], 0);
    EXPECT_FALSE(exists(folder / "cache/goldpipe"));
}

using BlobStore = LoaderTest;

TEST_F(BlobStore, KeepsUnderItsLimitByDroppingWhatWasUsedLongestAgo) {
    const guest::loader::BlobStore store(folder / "store", "driver", 10'000);
    const std::string value(1000, 'v');
    for (int i = 0; i < 30; ++i) {
        store.put(std::to_string(i), value);
        per_process<Worker>().drain();
        std::uintmax_t used = 0;
        // A file's clock is too coarse to put these in order by itself.
        for (const fs::directory_entry& entry : fs::directory_iterator(folder / "store")) {
            fs::last_write_time(entry, entry.last_write_time() - std::chrono::seconds(1));
            used += entry.file_size();
        }
        ASSERT_LE(used, 10'000);
        ASSERT_EQ(store.get("0"), value) << i;
    }
    EXPECT_EQ(store.get("1"), "");
    EXPECT_EQ(store.get("29"), value);
}

}  // namespace
}  // namespace goldpipe::test
